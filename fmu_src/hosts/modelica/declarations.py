"""A machine's variables as Modelica declares them, with their places in the dialog."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass

from fmu_src.hosts.modelica.syntax import identifier, number, string
from fmu_src.variables import Variable
from heatpump_component.core.schema.declarations import UNBOUNDED, Quantity

# Modelica's "rpm" converts from rad/s, but our speeds are revolutions a second.
_DISPLAY_UNITS = {"rpm": "1/min"}
_MEAN = "mean over the last step"


@dataclass(frozen=True)
class Declared:
    """A number, or a tuple of numbers, under its dotted name."""

    key: str
    quantity: Quantity
    value: float | tuple[float, ...] | None = None

    @property
    def name(self) -> str:
        return identifier(self.key)

    @property
    def type(self) -> str:
        return "Integer" if self.quantity.whole else "Real"

    @property
    def size(self) -> str:
        return f"[{len(self.value)}]" if isinstance(self.value, tuple) else ""

    @property
    def literal(self) -> str:
        assert self.value is not None
        if isinstance(self.value, tuple):
            return "{" + ", ".join(map(number, self.value)) + "}"
        return number(self.value)

    @property
    def shown(self) -> str:
        """The value as a user would type it in a machine file."""
        values = self.value if isinstance(self.value, tuple) else (self.value,)
        return ", ".join(self.quantity.show(value) for value in values if value is not None)

    @property
    def is_mean(self) -> bool:
        return _MEAN in self.quantity.about

    @property
    def about(self) -> str:
        """The description. Here a step is computed ahead, so a mean is that of the present one."""
        clauses = self.quantity.about.replace(_MEAN, "mean over the present sample period")
        return "; ".join(x for x in clauses.split("; ") if "X_in" not in x)  # hosts have no X_in

    @property
    def units(self) -> str:
        """The modifiers of a signal. Its range is left to the runtime, which allows for noise."""
        return self._modifiers(self._units())

    @property
    def units_and_range(self) -> str:
        limits = {"min": self.quantity.low, "max": self.quantity.high}
        finite = [f"{key}={number(x)}" for key, x in limits.items() if abs(x) != UNBOUNDED]
        return self._modifiers([*self._units(), *finite])

    @property
    def dialog(self) -> str:
        """The annotation that gives each section of a machine file a tab, and each part a group."""
        *sections, _ = self.key.split(".")
        if sections:
            group = title(" ".join(sections[1:])) or "Parameters"
            place = f"tab={string(title(sections[0]))}, group={string(group)}"
        else:
            place = 'tab="Machine"'
        return f"Dialog({place})" + (", absoluteValue=false" if self.quantity.difference else "")

    def _units(self) -> list[str]:
        unit, shown = self.quantity.unit, self.quantity.shown
        if self.quantity.whole:
            return []
        display = (
            [] if shown == "1" else [f"displayUnit={string(_DISPLAY_UNITS.get(shown, shown))}"]
        )
        return [f"final unit={string(unit)}", *display]

    def _modifiers(self, modifiers: list[str]) -> str:
        each = "each " if self.size else ""
        return f"({', '.join(each + modifier for modifier in modifiers)})" if modifiers else ""


def declared(variables: Iterable[Variable]) -> dict[str, Declared]:
    """Return the variables by their dotted names, with the items of each tuple joined again."""
    found: dict[str, Declared] = {}
    items: dict[str, dict[int, float]] = {}
    for variable in variables:
        key = variable.name
        if key.endswith("]") and variable.start is not None:
            key, _, index = key.removesuffix("]").rpartition("[")
            items.setdefault(key, {})[int(index)] = variable.start
        found[key] = Declared(key, variable.quantity, variable.start)
    for key, by_index in items.items():
        values = tuple(by_index[index] for index in range(len(by_index)))
        found[key] = dataclasses.replace(found[key], value=values)
    return found


def title(words: str) -> str:
    """Return a key as a heading.

    >>> title("four_way_valve")
    'Four way valve'
    """
    return words[:1].upper() + words[1:].replace("_", " ")
