"""Rating points as users give them: in notation such as B0/W35, as `--input`, or in a table."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

from heatpump_component.core.errors import InputError, located, quoted, suggestion
from heatpump_component.core.io.documents import split_assignment
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.tables import check_options, read_table
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.records import leaves
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.machine import Machine
from heatpump_component.outputs import OperatingPoint
from heatpump_component.parts.volume_flows import with_densities
from heatpump_component.ports import PORTS
from heatpump_component.standard_points import DUTY, Point
from heatpump_component.standard_points.en14511 import NOMINAL_OUTDOOR_CELSIUS, sink_of, source_of
from heatpump_component.standard_points.inputs import INPUT_QUANTITIES

SUBCOOLER_FLOW = 0.03  # kg/s, for a subcooler without a rated flow; our estimate for a house
MOST_POINTS = 100_000  # rows of a table
LOAD = Quantity(
    unit="W", shown="kW", low=100, high=1e7, about="Heating or cooling that a machine must give"
)

_RESULTS = {name: quantity for name, _, quantity in leaves(OperatingPoint()) if quantity}

POINT_INPUTS: dict[str, Quantity] = {
    **INPUT_QUANTITIES,
    DUTY: Quantity(
        unit="W",
        shown="kW",
        low=-LOAD.high,
        high=LOAD.high,
        about="Heat at the condenser for which the speed is sought; in cooling, its size counts",
    ),
}
"""What `--input` may set: the machine's inputs, and a duty in place of its speed."""

_IN_TIME_ONLY = {
    "condenser.T_out_set": "the point itself states the supply, as in A7/W35",
    "evaporator.relative_humidity": "give the humidity ratio evaporator.X_in",
    "condenser.relative_humidity": "give the humidity ratio condenser.X_in",
}

POINT_COLUMNS: dict[str, Quantity] = {
    **POINT_INPUTS,
    **_RESULTS,
    "condenser.T_out": replace(
        INPUT_QUANTITIES["condenser.T_in"], about="Temperature of the stream leaving the condenser"
    ),
    "COP": Quantity(
        unit="1",
        shown="1",
        about="Heat from condenser, desuperheater and subcooler, over the electric power",
    ),
    "EER": Quantity(unit="1", shown="1", about="Cooling capacity over the electric power"),
}
"""The columns that a table of points may hold."""

_CELSIUS = r"[+\-\u2212]?\d{1,3}(?:[.,]\d{1,2})?"  # also with a true minus, or a decimal comma
_NOTATION = re.compile(
    rf"""
    \s* (?P<source>[ABW]) \s* (?P<T_source>{_CELSIUS}) \s*
    /? \s* (?P<sink>[AW]) \s* (?P<T_sink>{_CELSIUS}) \s*
    (?: / \s* (?P<T_subcooler>{_CELSIUS}) \s* )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LONGEST_NOTATION = 100  # characters; bounds the work of the regular expression

PointSource: TypeAlias = str | Path | Mapping[str, float]
"""A notation such as `A2/W35`, the path of a table, or one point's SI values by name."""


def gather_points(
    machine: Machine,
    sources: PointSource | Iterable[PointSource],
    inputs: Mapping[str, float] | None = None,
    options: TableOptions = NO_OPTIONS,
) -> list[Point]:
    """Return the points of all sources in their order, each with the `inputs` that all share.

    The inputs override what a notation gives, but a row's or a mapping's own values override them.
    """
    with located("inputs"):
        shared = _checked({} if inputs is None else inputs, POINT_INPUTS)
    if DUTY in shared and "speed" in shared:
        raise InputError(f"both speed and {DUTY} are given as inputs; expected only one of them")
    if isinstance(sources, str | Mapping) or not isinstance(sources, Iterable):
        sources = [sources]
    sources = list(sources)
    tables = [Path(s) for s in sources if isinstance(s, str | Path) and _names_a_table(s)]
    check_options(options, tables, list(POINT_COLUMNS))

    points = []
    for source in sources:
        if isinstance(source, str | Path) and _names_a_table(source):
            rows = read_points(Path(source), machine, options)
            points += [_with_shared(row, shared) for row in rows]
        elif isinstance(source, str):
            points.append(parse_point(source, machine, shared))
        else:
            label = f"point {len(points) + 1}"
            with located(label):
                points.append(_with_shared(Point(label, _checked(source, POINT_COLUMNS)), shared))
    return points


def _names_a_table(source: str | Path) -> bool:
    """Tell a path from a notation by its suffix, which is a word where `W52.5` has a digit."""
    return isinstance(source, Path) or Path(source).suffix[1:].isalpha()


def _with_shared(point: Point, shared: Mapping[str, float]) -> Point:
    """Add the shared inputs. A point's own speed or duty takes the place of either of theirs."""
    if "speed" in point.values or DUTY in point.values:
        shared = {name: value for name, value in shared.items() if name not in ("speed", DUTY)}
    return replace(point, values={**shared, **point.values})


def _checked(values: Any, known: Mapping[str, Quantity]) -> dict[str, float]:
    """Return SI values that a program passed, after checking their names and ranges."""
    if not isinstance(values, Mapping):
        raise InputError(f"is {quoted(values)}; expected a mapping of SI values by name")
    for name in values:
        if name not in known:
            raise InputError(f"{quoted(name)} is not known.{suggestion(str(name), known)}")
    return {name: checked_number(name, value, known[name]) for name, value in values.items()}


def checked_number(name: str, value: Any, quantity: Quantity) -> float:
    """Return an SI value that a program passed, or refuse it."""
    if not isinstance(value, Real):
        raise InputError(f"{name} is {quoted(value)}; expected a number in {quantity.unit}")
    number = float(value)
    if not quantity.admits(number):
        raise InputError(f"{name} {quantity.complaint(number)}")
    if quantity.whole and not number.is_integer():
        raise InputError(f"{name} is {number:g}; expected a whole number")
    return number


def for_machine(known: Mapping[str, Quantity], machine: Machine | None) -> dict[str, Quantity]:
    """Return declarations in which the flow at each of a machine's ports may be a volume flow."""
    fluids = {f"{port}.m_flow": machine.fluid_at(port) for port in PORTS} if machine else {}
    return with_densities(known, fluids)


def read_points(
    path: Path, machine: Machine | None = None, options: TableOptions = NO_OPTIONS
) -> list[Point]:
    """Read a table with any of the `POINT_COLUMNS`. Each point is labelled by its line."""
    table = read_table(path, for_machine(POINT_COLUMNS, machine), options, MOST_POINTS)
    return [Point(f"line {line}", values, path) for line, values in table.rows()]


def parse_inputs(
    assignments: Iterable[str], machine: Machine | None = None, *, cooling: bool = False
) -> dict[str, float]:
    """Read `KEY=VALUE` texts that set inputs, such as `speed=0.7`."""
    found: dict[str, float] = {"mode": 1} if cooling else {}
    for assignment in assignments:
        name, text = split_assignment("--input", assignment)
        if name in _IN_TIME_ONLY:
            raise InputError(f"{name} is not an input of a steady point; {_IN_TIME_ONLY[name]}")
        if name not in POINT_INPUTS:
            raise InputError(f"{quoted(name)} is not an input.{suggestion(name, POINT_INPUTS)}")
        try:
            found[name] = for_machine(POINT_INPUTS, machine)[name].read(text)
        except InputError as error:
            raise InputError(f"{name} {error}") from None
    return found


def parse_point(text: str, machine: Machine, inputs: Mapping[str, float] | None = None) -> Point:
    """Read `B0/W35` (source inlet, condenser outlet) or `B0/W55/10` (and subcooler inlet).

    An air sink is named by its inlet, as in `A7/A20`. A reversible machine cools if its sink is
    colder than the outdoor air that is its source. `inputs` override what the notation gives.
    """
    match = _NOTATION.fullmatch(text[:_LONGEST_NOTATION])
    if match is None:
        raise InputError(
            f"the point is {quoted(text)}; expected source inlet and condenser outlet in degC, "
            "as in B0/W35 or W10/W55, and optionally the subcooler's inlet, as in B0/W55/10"
        )
    source = source_of(machine)
    sink = sink_of(machine)
    for port, medium, letter in (
        ("evaporator", source, match["source"]),
        ("condenser", sink, match["sink"]),
    ):
        if letter.upper() not in medium.letters:
            fluid = getattr(machine, port).fluid
            raise InputError(f"the point {text} does not fit the machine, whose {port} has {fluid}")

    def temperature(name: str, typed: str) -> dict[str, float]:
        try:
            return {name: POINT_COLUMNS[name].read(f"{typed} degC")}
        except InputError as error:
            raise InputError(f"in the point {text}, {name} {error}") from None

    values = temperature("evaporator.T_in", match["T_source"])
    values |= temperature(sink.named_by, match["T_sink"])
    if match["T_subcooler"]:
        values |= temperature("subcooler.T_in", match["T_subcooler"])
        rated = machine.subcooler.m_flow_rated if machine.subcooler else None
        values["subcooler.m_flow"] = rated or SUBCOOLER_FLOW
    is_summer = source.follows_weather and values[sink.named_by] < values["evaporator.T_in"]
    if machine.reversible and is_summer:
        values["mode"] = 1
    return Point(text.strip(), {**values, **(inputs or {})})


def usual_points(machine: Machine) -> list[str]:
    """Return the standard's points for heating that suit a machine, such as B0/W35 and B0/W55."""
    source = source_of(machine)
    sink = sink_of(machine)
    source_celsius = source.T_in(NOMINAL_OUTDOOR_CELSIUS) - ZERO_CELSIUS
    return [
        f"{source.letters[0]}{source_celsius:.0f}/{sink.letters[0]}{sink_celsius}"
        for sink_celsius in sink.usual_celsius
    ]
