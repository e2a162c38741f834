"""A study: a plant, the keys to vary, and how to run each case. It may come from a file."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from building_demo.plant.open_keys import FACT_KEYS, displaced_by, starts_from_demand
from building_demo.plant.plant import Plant
from building_demo.plant_file import (
    DEFAULT_PLANT,
    EXAMPLES,
    FILE_KEYS,
    fluids_of_flows,
    inputs_of,
    load_plant,
)
from building_demo.plant_file import FORMAT as PLANT_FORMAT
from building_demo.simulation import designed
from building_demo.simulation import options as choices
from building_demo.studies.cases import RunOptions
from building_demo.studies.runner import Runner, workers_of
from building_demo.studies.variables import Variable, variables_of
from heatpump_component import InputError
from heatpump_component.core.errors import located, quoted, suggestion
from heatpump_component.core.io.documents import bundled_names, find_file, flat, read_document
from heatpump_component.core.io.termination import tidy_termination
from heatpump_component.ports import EXCHANGERS

FORMAT = 1
VARIANT = "variant"
"""The key under which a study varies its named variants."""
STUDIES = Path(__file__).parent / "examples"

_PATH_KEYS = "machine", "machine.base", *FILE_KEYS

# A case that changes one of these, or a key within it, has another house than the base case.
_KEYS_OF_HOUSE = (*FACT_KEYS, "draws.flats", "weather", "tables", "columns")

# The keys of a study file, each with its type and the words for that type in an error message.
_TEXT = str, "a text in quotes"
_SECTION = dict, "a section"
_WHOLE_NUMBER = int, "a whole number"
_KEY_TYPES: dict[str, tuple[Any, str]] = {
    "plant": _TEXT,
    "engine": _TEXT,
    "vary": _SECTION,
    "set": _SECTION,
    "variants": _SECTION,
    "samples": _WHOLE_NUMBER,
    "seed": _WHOLE_NUMBER,
    "days": _WHOLE_NUMBER,
    "years": _WHOLE_NUMBER,
    "step": (int | float, "a number of seconds"),
    "baseline": (bool, "true or false"),
}


@dataclass(frozen=True, kw_only=True)
class Study:
    """What `sweep` and `optimise` work on. Keys are dotted; the machine's start with `machine.`."""

    plant: str | Path = DEFAULT_PLANT
    """A plant file, or the name of a bundled example."""
    vary: Mapping[str, Any] = field(default_factory=dict)
    """For each varied key a list, or a text such as "A,B,C", "LOW..HIGH" or "LOW..HIGH:COUNT"."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Keys that are changed alike for all cases."""
    variants: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Named sets of keys that change together. They are varied as the key `variant`."""
    samples: int | None = None
    """The number of cases in a Latin hypercube. With `None`, a sweep runs the full grid."""
    seed: int = 1
    """The seed of the random numbers for a Latin hypercube or a search."""
    options: RunOptions = RunOptions()

    def variables(self) -> list[Variable]:
        """Return what is varied: the variants first, if there are any, and then each key."""
        named = [Variable(VARIANT, None, list(self.variants))] if self.variants else []
        if not (named or self.vary):
            raise InputError("nothing is varied; expected at least one KEY=A,B,C or KEY=LOW..HIGH")
        has_flows = any("m_flow" in key for key in self.vary)
        return named + variables_of(self.vary, self._fluids() if has_flows else {})

    def varied_keys(self) -> list[str]:
        """Return the keys that are varied, by themselves or in a variant."""
        return [*self.vary, *(key for variant in self.variants.values() for key in variant)]

    def _fluids(self) -> dict[str, str]:
        """Return the fluid of each key that holds a mass flow, before anything is varied."""
        machine = self._loaded({}).machine
        rated = {f"machine.{port}.m_flow_rated": machine.fluid_at(port) for port in EXCHANGERS}
        return fluids_of_flows(machine) | rated

    def plant_of(self, case: Mapping[str, Any]) -> Plant:
        """Return a case's plant, with all its numbers derived.

        Varied keys override the variant, which overrides `settings`.
        """
        return designed(self._open_plant_of(case))

    def _open_plant_of(self, case: Mapping[str, Any]) -> Plant:
        """Load a case's plant, and give it the study's house. A worker can derive the rest."""
        varied = {key: value for key, value in case.items() if key != VARIANT}
        changes = _overridden(self.variants.get(case.get(VARIANT, ""), {}), varied)
        plant = self._loaded(changes)
        of_house = {key: value for key, value in changes.items() if _is_of_house(key)}
        # No two random samples share a house, so each had better be derived by its worker.
        is_own_house = of_house == changes or (of_house and self.samples is not None)
        if is_own_house or not starts_from_demand(plant):
            return plant
        if not starts_from_demand(base := self._loaded(of_house)):
            return plant
        return replace(plant, known_heat_loss=designed(base).house.conductance)

    def _loaded(self, changes: Mapping[str, Any]) -> Plant:
        return load_plant(self.plant, _overridden(self.settings, changes))

    def inputs(self) -> list[Path]:
        """Return every file that any case is loaded from or reads, so that none is overwritten."""
        changes = [*self.variants.values()]
        for variable in self.variables():
            if variable.key in _PATH_KEYS:
                changes += [{variable.key: value} for value in variable.values]
        paths = inputs_of(self.plant, self.settings)
        for change in changes:
            with contextlib.suppress(InputError):  # the case's own row will report this
                paths += inputs_of(self.plant, _overridden(self.settings, change))
        return paths

    @contextlib.contextmanager
    def runner(
        self, folder: Path | None, workers: int | None, scheduler: str | None
    ) -> Iterator[Runner]:
        """Start the workers, and yield a runner that stores its results in `folder`.

        A mistake that would fail every case is refused first.
        """
        self._loaded({})
        choices.choose_days(self.options.days, self.options.years)
        choices.choose_engine(self.options.engine)
        choices.check_step(self.options.step)
        if self.seed < 0:
            raise InputError(f"seed is {self.seed}; expected 0 or more")
        with tidy_termination(), workers_of(workers, scheduler) as (executor, count):
            yield Runner(
                plant_of=self._open_plant_of,
                options=self.options,
                folder=folder,
                executor=executor,
                workers=count,
            )


def _overridden(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings with the changes, and without any key that a change replaces."""
    displaced = displaced_by(changes)
    return {key: value for key, value in settings.items() if key not in displaced} | dict(changes)


def _is_of_house(key: str) -> bool:
    return key in _KEYS_OF_HOUSE or key.partition(".")[0] in _KEYS_OF_HOUSE


def load_study(source: str | Path) -> Study:
    """Read a study file, or the bundled study of that name.

    A file with neither `[vary]` nor `[variants]` is taken for a plant, and gives a study of that
    plant in which nothing is varied yet.
    """
    is_bundled = str(source) in bundled_names(STUDIES) and not Path(source).is_file()
    path = find_file(source, STUDIES if is_bundled else EXAMPLES, "plant")
    with located(path):
        # Until the kind of file is known, the format of either kind must pass.
        keys = read_document(path, max(FORMAT, PLANT_FORMAT)).keys()
        if "vary" not in keys and "variants" not in keys:
            return Study(plant=source)
        return _study_of(read_document(path, FORMAT), path.parent)


def _study_of(document: dict[str, Any], folder: Path) -> Study:
    _check_types(document)
    document = _without_removed(document)
    variants = _without_removed(document.pop("variants", {}))
    if not all(isinstance(keys, dict) for keys in variants.values()):
        raise InputError("variants holds a plain value; expected sections as [variants.NAME]")
    option_names = [option.name for option in fields(RunOptions)]
    options = {name: document.pop(name) for name in option_names if name in document}
    return Study(
        plant=find_file(document.pop("plant", DEFAULT_PLANT), EXAMPLES, "plant", folder),
        vary=_dotted_settings(document.pop("vary", {}), folder),
        variants={name: _dotted_settings(keys, folder) for name, keys in variants.items()},
        settings=_dotted_settings(document.pop("set", {}), folder),
        options=RunOptions(**options),
        **document,  # what is left: samples and seed
    )


def _check_types(document: dict[str, Any]) -> None:
    for key, value in document.items():
        if key not in _KEY_TYPES:
            hint = suggestion(key, _KEY_TYPES)
            raise InputError(f"{quoted(key)} is not a key of a study.{hint}")
        expected_type, in_words = _KEY_TYPES[key]
        if value is not None and not isinstance(value, expected_type):
            raise InputError(f"{key} is {quoted(value)}; expected {in_words}")


def _without_removed(table: dict[str, Any]) -> dict[str, Any]:
    """Leave out the keys that the file sets to "none"."""
    return {key: value for key, value in table.items() if value is not None}


def _dotted_settings(section: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return a section's values by dotted keys, with the study file's folder before each path."""
    return {
        key: _in_folder(value, folder) if key in _PATH_KEYS else value
        for key, value in flat(section).items()
    }


def _in_folder(value: Any, folder: Path) -> Any:
    """A name without a suffix is left as it is: it means a preset or a DWD region."""
    if isinstance(value, list):
        return [_in_folder(item, folder) for item in value]
    is_path = isinstance(value, str) and Path(value).suffix
    return str(folder / value) if is_path else value
