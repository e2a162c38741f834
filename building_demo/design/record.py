"""What a result says of its plant's design."""

from dataclasses import asdict, dataclass
from typing import Any

from building_demo.design.size import Size
from building_demo.plant.derivation import Derived


@dataclass(frozen=True, kw_only=True)
class Design:
    """What was derived for a plant, and whether its machine suits the house."""

    derived: tuple[Derived, ...]
    """Each value that was left open, with its reason. It is empty if the file stated them all."""
    size: Size | None
    """`None` if the load is given by a table."""

    def summary(self) -> dict[str, Any]:
        """Return the same as plain data."""
        return {
            "derived": [asdict(derived) for derived in self.derived],
            "size": self.size and self.size.summary(),
        }
