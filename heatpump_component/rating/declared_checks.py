"""Finding placeholders and contradictions in an entry of declared points.

Source: the thresholds are our own. They lie well outside the scatter of certified records, so that
a warning points to a slip in the table rather than to an unusual machine.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from heatpump_component.rating.climates import CLIMATES, COOLING, SEASONS
from heatpump_component.rating.declared_columns import IDLE_COLUMNS, Entry

# A value up to these is a placeholder, not a measurement.
_PLACEHOLDER_CAPACITY = 0.02  # share of the median of the entry's capacities
_PLACEHOLDER_COP = 1
_PLACEHOLDER_COP_AT_LIMIT = 0.1  # at the operating limit, real units declare as little as 0.3

_LEAST_COVER = 0.8  # capacity over load, where the unit must carry the load
_MOST_COVER = 1.5  # capacity over load, where the two should be equal
_CAPACITY_SPIKE = 2.5  # one capacity over the design load and all other capacities
_SAME_TEST_RATIO = 1.1  # the larger over the smaller value of two points at one temperature
_LEAST_COP_STEP = 0.75  # a point's COP over that of its neighbour in harsher weather
_MOST_COP_STEP = 2.5  # the same ratio
_LEAST_IDLE_POWER = 0.5  # W; less is most likely a number of kilowatts
_MOST_IDLE_SHARE = 0.1  # an idle power over the design load
_WARMEST_COOLING_WATER = 25  # degC


@dataclass(frozen=True)
class PointCells:
    """A test point's name, its outdoor temperature in degC, and the names of its cells."""

    name: str
    T_outdoor: float
    capacity: str
    COP: str
    degradations: tuple[str, ...]
    """The cells that may hold the point's Cd. The first that is given counts."""

    @property
    def is_limit(self) -> bool:
        """Whether this is the point at the operating limit."""
        return self.name == "TOL"


def placeholder(entry: Entry, point: PointCells, points: list[PointCells]) -> str | None:
    """Say why one of the `points` cannot be a measurement, or return `None` if it can."""
    cells = entry.cells
    for name in (point.capacity, point.COP):
        if name not in cells:
            return f"{entry.heading(name)} is empty, though the point's other cell is not"
    usual_capacity = median(cells[other.capacity] for other in points if other.capacity in cells)
    thresholds = {
        point.capacity: _PLACEHOLDER_CAPACITY * usual_capacity,
        point.COP: _PLACEHOLDER_COP_AT_LIMIT if point.is_limit else _PLACEHOLDER_COP,
    }
    found = [entry.show(name) for name, threshold in thresholds.items() if cells[name] <= threshold]
    return f"{' and '.join(found)}, which looks like a placeholder" if found else None


def contradictions(entry: Entry, points: list[PointCells], load_column: str) -> Iterator[str]:
    """Yield what is doubtful in an entry. `points` must hold no placeholders."""
    if entry.climate != COOLING:
        yield from _doubtful_limits(entry)
    yield from _doubtful_application(entry)
    yield from _doubtful_capacities(entry, points, load_column)
    yield from _doubtful_COPs(entry, points)
    yield from _doubtful_idle_powers(entry, load_column)


def _doubtful_limits(entry: Entry) -> Iterator[str]:
    """The bivalence point and the operating limit must suit the climate and each other."""
    climate = CLIMATES[entry.climate]
    cells = entry.cells
    warmest = {"Tbiv_C": climate.T_bivalent_highest, "TOL_C": climate.T_limit_highest}
    for name, highest in warmest.items():
        if cells[name] > highest:
            yield f"{entry.show(name)}, but the {entry.climate} climate allows at most {highest}"
    if cells["Tbiv_C"] < climate.T_design:
        yield f"{entry.show('Tbiv_C')}, below the design temperature of {climate.T_design}"
    elif cells["TOL_C"] > cells["Tbiv_C"]:
        yield (
            f"{entry.show('TOL_C')} and {entry.show('Tbiv_C')}, but a unit cannot carry the load "
            "below its operating limit"
        )


def _doubtful_application(entry: Entry) -> Iterator[str]:
    """Cold water goes with points for cooling, and warm water with points for heating."""
    if not entry.application:
        return
    is_cooling = entry.climate == COOLING
    has_cold_water = entry.application <= _WARMEST_COOLING_WATER
    if has_cold_water != is_cooling:
        purpose = "not for heating" if is_cooling else "for heating"
        yield f"{entry.show('application_C')}, but the points are {purpose}"


def _doubtful_capacities(entry: Entry, points: list[PointCells], load_column: str) -> Iterator[str]:
    """A unit must carry the load from the bivalence point up, and everywhere in cooling.

    Capacity and load should be about equal at the bivalence point, or at the design point of
    cooling.
    """
    cells = entry.cells
    season = SEASONS[entry.climate]
    is_cooling = entry.climate == COOLING
    if is_cooling:
        T_balance = season.T_design
        basis = entry.show(load_column)
    else:
        T_balance = cells["Tbiv_C"]
        basis = f"{entry.show(load_column)} and {entry.show('Tbiv_C')}"
    for point in points:
        capacity = cells[point.capacity]
        load = cells[load_column] * season.load_share(point.T_outdoor)
        others = [cells[other.capacity] for other in points if other is not point]
        must_carry = is_cooling or point.T_outdoor >= T_balance
        is_too_small = must_carry and capacity < _LEAST_COVER * load
        is_too_large = point.T_outdoor == T_balance and capacity > _MOST_COVER * load
        if is_too_small or is_too_large:
            yield (
                f"{entry.show(point.capacity)} for a load of {load / 1000:.3g} kW at "
                f"{point.T_outdoor:g} degC ({basis})"
            )
        elif capacity > _CAPACITY_SPIKE * max(cells[load_column], *others):
            yield f"{entry.show(point.capacity)}, far above all other capacities"


def _doubtful_COPs(entry: Entry, points: list[PointCells]) -> Iterator[str]:
    """Points at one temperature must agree, and the milder the weather, the higher the COP."""
    cells = entry.cells
    first_at: dict[float, PointCells] = {}
    for point in points:
        if cells[point.COP] <= 1:
            yield f"{entry.show(point.COP)}, which is no better than the backup"
        first = first_at.setdefault(point.T_outdoor, point)
        # A limit below the design temperature is counted there, but may be measured where it is.
        may_be_colder = point.is_limit and cells["TOL_C"] < point.T_outdoor
        if not may_be_colder:
            yield from _disagreements(entry, first, point)

    harshest_first = [first_at[T] for T in sorted(first_at, reverse=entry.climate == COOLING)]
    for harsher, milder in pairwise(harshest_first):
        step = cells[milder.COP] / cells[harsher.COP]
        # A COP of up to 1 has been named already, and would make any step look large.
        if step < _LEAST_COP_STEP or (step > _MOST_COP_STEP and cells[harsher.COP] > 1):
            yield (
                f"{entry.show(harsher.COP)} at {harsher.T_outdoor:g} degC, but "
                f"{entry.show(milder.COP)} at {milder.T_outdoor:g} degC"
            )


def _disagreements(entry: Entry, first: PointCells, second: PointCells) -> Iterator[str]:
    """Compare two points at one temperature."""
    for names in ((first.capacity, second.capacity), (first.COP, second.COP)):
        low, high = sorted(entry.cells[name] for name in names)
        if high > _SAME_TEST_RATIO * low:
            both = " and ".join(entry.show(name) for name in names)
            yield f"{both}, both at {second.T_outdoor:g} degC, of which the first counts"


def _doubtful_idle_powers(entry: Entry, load_column: str) -> Iterator[str]:
    for name in IDLE_COLUMNS:
        power = entry.cells.get(name, 0)
        if 0 < power < _LEAST_IDLE_POWER:
            yield f"{entry.show(name)} W, which looks like a number of kilowatts"
        elif power > _MOST_IDLE_SHARE * entry.cells[load_column]:
            yield f"{entry.show(name)} W, too much for an idle unit if {entry.show(load_column)}"
