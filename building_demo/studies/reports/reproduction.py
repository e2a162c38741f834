"""What a reader needs to run a study again: a command, the study as a file, and what it reads."""

import datetime
import json
import os
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from building_demo.plant_file import EXAMPLES
from building_demo.studies.study import FORMAT, Study
from heatpump_component.core.io.documents import LARGEST_FILE
from heatpump_component.core.io.files import read_text
from heatpump_component.machine_file import PRESETS

_LONGEST_FILE = 40_000  # characters; only a study that lists thousands of values is longer
_MOST_FILES = 12


@dataclass(frozen=True, kw_only=True)
class Reproduction:
    """The last section of a study's report."""

    command: str
    study_name: str
    files: dict[str, str]
    """The text of the study, and of the user's plant and machines, by their paths."""
    other_files: list[str]
    """The files that the study also needs, but that are too large for a page."""


def reproduction(study: Study, command: str, *flags: str) -> Reproduction:
    """Return how to repeat `heatpump COMMAND` on a study, in the folder from which it was run."""
    own = [path for path in dict.fromkeys(study.inputs()) if not _is_bundled(path)]
    shown = [path for path in own if path.suffix == ".toml"][:_MOST_FILES]
    name = "study.toml"
    while Path(name) in own:
        name = f"the-{name}"
    texts = {name: study_file_text(study)}
    texts |= {str(path): read_text(path, LARGEST_FILE) for path in shown}
    files = {path: text for path, text in texts.items() if len(text) <= _LONGEST_FILE}
    return Reproduction(
        command=shlex.join(["heatpump", command, name, *flags, "--out", "again"]),
        study_name=name,
        files=files,
        other_files=[path for path in (name, *map(str, own)) if path not in files][:_MOST_FILES],
    )


def study_file_text(study: Study) -> str:
    """Return a file from which `load_study` makes the same cases.

    >>> print(study_file_text(Study(vary={"tank.volume": [200, "0.3 m3"]})), end="")
    format = 1
    plant = "house"
    seed = 1
    step = 60.0
    engine = "direct"
    baseline = true
    <BLANKLINE>
    [vary]
    tank.volume = [200, "0.3 m3"]
    """
    plant = Path(study.plant)
    first_keys = {
        "format": FORMAT,
        "plant": plant.stem if _is_bundled(plant) else plant,
        "samples": study.samples,
        "seed": study.seed,
        **vars(study.options),
    }
    lines = assignments({key: value for key, value in first_keys.items() if value is not None})
    for title, keys in (("set", study.settings), ("vary", study.vary)):
        if keys:
            lines += ["", f"[{title}]", *assignments(keys)]
    for name, keys in study.variants.items():
        lines += ["", f"[variants.{_toml(name)}]", *assignments(keys)]
    return "\n".join(lines) + "\n"


def _is_bundled(path: Path) -> bool:
    return path.parent in (EXAMPLES, PRESETS)


def assignments(keys: Mapping[str, Any]) -> list[str]:
    """Return a line of TOML for each key.

    A key is quoted if it must be: `machine` and `machine.superheat` cannot both stand bare.
    """

    def is_bare(key: str) -> bool:
        is_plain = key.isascii() and all(part.isidentifier() for part in key.split("."))
        return is_plain and not any(key.startswith(f"{other}.") for other in keys)

    return [f"{key if is_bare(key) else _toml(key)} = {_toml(keys[key])}" for key in keys]


def _toml(value: Any) -> str:
    """Return a value as TOML, which spells texts, true and false as JSON does."""
    match value:
        case None:
            return '"none"'
        case np.generic():
            return _toml(value.item())
        case list() | tuple():
            return f"[{', '.join(map(_toml, value))}]"
        case Mapping():
            return f"{{ {', '.join(assignments(value))} }}"
        case float() | datetime.date() | datetime.time():
            return str(value)
        case _:
            return json.dumps(value, ensure_ascii=False, default=os.fspath)
