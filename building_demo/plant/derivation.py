"""The record of how a plant's numbers were derived from what its owner knows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from building_demo.plant.open_keys import value_of
from heatpump_component.core.schema.records import Fixed

if TYPE_CHECKING:
    from building_demo.plant.plant import Plant


@dataclass(frozen=True, kw_only=True)
class Derived:
    """One value that the plant's file left open."""

    key: str
    """The dotted key under which a file could state it."""
    label: str
    value: str
    """As a person reads it, with its unit."""
    reason: str
    """One or two plain sentences."""


@dataclass(frozen=True, kw_only=True)
class Derivation(Fixed):
    """What a plant remembers of its design. Nothing in it changes a run."""

    derived: tuple[Derived, ...] = ()
    values: tuple[tuple[str, Any], ...] = ()
    """Each key that was given a value, with that value."""
    facts: tuple[tuple[str, Any], ...] = ()
    """What the client stated, such as `draws.people`, and what those values have replaced."""
    doubts: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()

    def still_true_of(self, plant: "Plant") -> tuple[Derived, ...]:
        """Return what was derived, less the values that have been replaced since."""
        replaced = {key for key, value in self.values if value_of(plant, key) != value}
        return tuple(derived for derived in self.derived if derived.key not in replaced)
