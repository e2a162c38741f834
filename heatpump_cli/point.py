"""`heatpump point`: solve steady points of a machine."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heatpump_cli.options import (
    ColumnOption,
    CoolingOption,
    DecimalMarkOption,
    InputOption,
    JsonOption,
    MachineOption,
    PlotOption,
    SetOption,
    SheetOption,
    StatesOption,
    machine_of,
    table_arguments,
)
from heatpump_cli.terminal import number, plain_messages, print_json, print_table

if TYPE_CHECKING:
    from heatpump_component.rating.results import Rating

_POINTS_ACROSS = 6  # columns of one printed table, and rows of the plot
_NUMBER_FORMATS = {"degC": ".2f", "W": ".0f", "bar": ".2f", "kg/s": ".4f", "1": ".3f"}
_CYCLE_ROWS = [
    "T_evaporating",
    "T_condensing",
    "T_discharge",
    "p_evaporating",
    "p_condensing",
    "m_flow_refrigerant",
]


def point(
    points: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[POINT]...",
            help="The source's inlet and the water's outlet in degC, as in B0/W35 or A2/W55. "
            "B0/W55/10 adds the subcooler's inlet. Indoor air is named by its inlet, as in "
            "A35/A27. Without any, the standard's points for the machine are solved.",
        ),
    ] = None,
    machine: MachineOption = None,
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="F",
            help='A table of points to solve, with columns like "evaporator.T_in [degC]". Any '
            "results in it are compared with the model's.",
        ),
    ] = None,
    cooling: CoolingOption = False,
    inputs: InputOption = None,
    states: StatesOption = False,
    plot: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    with_defrost: Annotated[
        bool,
        typer.Option(
            "--with-defrost",
            help="Give means over frosting and defrosting, as EN 14511 measures them. --states "
            "and --plot still show the cycle with a clean coil.",
        ),
    ] = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
) -> None:
    """Solve steady points of a machine. --plot draws log p-h and temperature-heat diagrams.

    --input condenser.Q_flow_set=4, or such a column, finds the speed that gives 4 kW.

    Example: heatpump point B0/W35 B0/W55 B0/W55/10
    """
    from heatpump_component import HeatPump, RunError, Status
    from heatpump_component.core import figures
    from heatpump_component.core.io.table_options import table_options
    from heatpump_component.rating.diagrams import diagrams
    from heatpump_component.rating.points import gather_points, parse_inputs, usual_points
    from heatpump_component.rating.results import rate, warn_of_remarks
    from heatpump_component.rating.states import states_at

    with plain_messages():
        if plot:
            figures.check_picture(plot, inputs=[table] if table else [])
        loaded = machine_of(machine, settings)
        given = parse_inputs(inputs or [], loaded, cooling=cooling)
        sources: list[str | Path] = [*(points or []), *([table] if table else [])]
        options = table_options(**table_arguments(columns, sheets, decimal_mark))
        asked = gather_points(loaded, sources or usual_points(loaded), given, options)
        ratings = rate(HeatPump(loaded), asked, with_defrost=with_defrost)
        warn_of_remarks(ratings)
        running = [rating for rating in ratings if rating.values["status"] == Status.RUNNING]

        if plot and not running:
            raise RunError("The machine runs at none of the points, so there is nothing to plot")
        if plot:
            drawn = {rating.point.label: rating.inputs for rating in running[:_POINTS_ACROSS]}
            figures.save(diagrams(loaded, drawn), plot)
        states_by_point = {}
        if states:
            for rating in running:
                point_states, _ = states_at(loaded, rating.inputs)
                states_by_point[rating.point.label] = [state.flat() for state in point_states]

        if as_json:
            results = [rating.flat() for rating in ratings]
            for result in results:
                if result["point"] in states_by_point:
                    result["states"] = states_by_point[result["point"]]
            print_json(results)
            return
        print(f"{loaded.name} ({loaded.refrigerant})")
        for first in range(0, len(ratings), _POINTS_ACROSS):
            print()
            _print_points(ratings[first : first + _POINTS_ACROSS])
        _print_deviations(ratings)
        for label, flat_states in states_by_point.items():
            print_states(label, flat_states)


def print_states(label: str, states: list[dict[str, Any]]) -> None:
    """Print the refrigerant's states at one point. Each is a `StatePoint` as plain data."""
    from heatpump_component.core.schema.units import ZERO_CELSIUS

    rows = [[], [f"{label}, after", "p [bar]", "T [degC]", "h [kJ/kg]", "s [kJ/(kg.K)]"]]
    for index, state in enumerate(states, start=1):
        rows.append(
            [
                f"{index:2} {state['after']}",
                f"{state['p'] / 1e5:.2f}",
                f"{state['T'] - ZERO_CELSIUS:.2f}",
                f"{state['h'] / 1e3:.2f}",
                f"{state['s'] / 1e3:.3f}",
            ]
        )
    print_table(rows)


def _print_points(ratings: list["Rating"]) -> None:
    """Print one column for each point: its totals, each port that has a flow, and the cycle."""
    from heatpump_component import Status
    from heatpump_component.ports import PORTS

    def any_point_has(name: str) -> bool:
        return any(rating.values[name] for rating in ratings)

    machine = ratings[0].heat_pump.machine
    totals = [name for name in ("COP", "EER") if any_point_has(name)]
    totals += [name for name in ratings[0].values if name.startswith("per_fuel.")]
    totals.append("P_el")
    if machine.has("P_fan"):
        totals.append("P_fan")
    if machine.has("P_fuel"):
        totals += ["P_fuel", "P_compressor"]
    if machine.compressor.speed_range:
        totals.append("compressor_speed")
    if "defrosts_per_hour" in ratings[0].values:
        totals.append("defrosts_per_hour")

    rows = [
        ["", *(rating.point.label for rating in ratings)],
        ["status", *(Status(rating.values["status"]).label for rating in ratings)],
        *(_row(name, ratings) for name in totals),
    ]
    for port in PORTS:
        if any_point_has(f"{port}.m_flow"):
            rows.append([])
            rows += [
                _row(f"{port}.{key}", ratings) for key in ("Q_flow", "T_in", "T_out", "m_flow")
            ]
    rows.append([])
    rows += [_row(name, ratings) for name in _CYCLE_ROWS]
    print_table(rows)


def _row(name: str, ratings: list["Rating"]) -> list[str]:
    """Return a quantity's heading, and its value at each point in the unit that people read."""
    from heatpump_component.core.schema.units import shown_unit
    from heatpump_component.rating.points import POINT_COLUMNS

    unit = POINT_COLUMNS[name].shown if name in POINT_COLUMNS else "1"  # else a ratio or a rate
    style = "z" + _NUMBER_FORMATS[unit]  # "z" drops the sign of a value that rounds to zero
    cells = [name if unit == "1" else f"{name} [{unit}]"]
    for rating in ratings:
        value = rating.values[name]
        cells.append(number(None if value is None else shown_unit(unit).from_si(value), style))
    return cells


def _print_deviations(ratings: list["Rating"]) -> None:
    """Print how far the model is from each result that a table states, if it states any.

    Deviations are in per cent, except from a temperature or from zero.
    """
    from heatpump_component.rating.points import POINT_COLUMNS

    by_heading: dict[str, list[tuple[float, str]]] = {}
    for rating in ratings:
        for name, deviation in rating.deviations().items():
            stated = rating.point.values[name]
            unit = POINT_COLUMNS[name].unit
            if unit != "K" and stated != 0:
                unit = "%"
                deviation = 100 * deviation / stated
            by_heading.setdefault(f"{name} [{unit}]", []).append((deviation, rating.point.label))
    if not by_heading:
        return

    rows = [["Model less table", "points", "mean", "mean size", "largest", "at"]]
    for heading, labelled in by_heading.items():
        count = len(labelled)
        mean = sum(deviation for deviation, _ in labelled) / count
        mean_size = sum(abs(deviation) for deviation, _ in labelled) / count
        largest, label = max(labelled, key=lambda pair: abs(pair[0]))
        rows.append(
            [heading, str(count), f"{mean:+.2f}", f"{mean_size:.2f}", f"{largest:+.2f}", label]
        )
    print()
    print_table(rows)
