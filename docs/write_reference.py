"""Write reference.md from the declarations: `make reference`."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from building_demo import Plant
from fmu_src.variables import variables_of
from heatpump_component import Inputs, Machine, load_machine
from heatpump_component.core.documents import keys_of
from heatpump_component.core.templates import allowed_values, toml_value

PAGE = Path(__file__).with_name("reference.md")
_FILES = {"Machine file": Machine, "Plant file": Plant}


def page() -> str:
    lines = ["# Reference", "", "Generated from the declarations by `make reference`."]
    for title, record_type in _FILES.items():
        lines += ["", f"## {title}", "", "| Key | Default | Allowed | Meaning |", "|---" * 4 + "|"]
        lines += _keys(record_type, None, "")
    lines += ["", "## FMU variables", "", "The machine file's numbers are parameters too.", ""]
    lines += ["| Name | Kind | Unit | Meaning |", "|---" * 4 + "|"]
    for variable in variables_of(load_machine(), Inputs()):
        if variable.causality != "parameter":
            unit = "integer" if variable.quantity.whole else variable.quantity.unit
            lines.append(_row(variable.name, variable.causality, unit, variable.quantity.about))
    return "\n".join(lines) + "\n"


def _keys(record_type: Any, default: Any, prefix: str, seen: Any = None) -> Iterator[str]:
    """A section that is like an earlier one, and has no defaults of its own, refers to it."""
    seen = {} if seen is None else seen
    for name, key in sorted(keys_of(record_type).items(), key=lambda item: item[1].is_section):
        value = getattr(default, name) if dataclasses.is_dataclass(default) else key.default
        needed = "required" if value is dataclasses.MISSING else ""
        if not key.is_section:
            shown = needed or ("" if value is None else f"`{toml_value(key, value)}`")
            yield _row(prefix + name, shown, allowed_values(key), key.declaration.about)
        elif key.type in seen and not dataclasses.is_dataclass(value):
            yield _row(f"[{prefix}{name}]", needed, f"as `{seen[key.type]}`", key.declaration.about)
        else:
            seen[key.type] = f"[{prefix}{name}]"
            yield _row(seen[key.type], needed, "", key.declaration.about)
            yield from _keys(key.type, value, f"{prefix}{name}.", seen)


def _row(name: str, *cells: str) -> str:
    return f"| `{name}` | {' | '.join(cells)} |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
