"""The electricity that a household uses beside its heat pump plant."""

from dataclasses import dataclass

from heatpump_component.core.schema.declarations import file


@dataclass(frozen=True, kw_only=True)
class Household:
    """The section `[household]` of a plant file."""

    file: str | None = file(about="Table of the household's electric power, in a column P_el")
