"""`heatpump point`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heatpump_cli.options import JsonOption, MachineOption, PlotOption, SetOption
from heatpump_cli.terminal import number, plain_messages, print_json, print_table, warn

if TYPE_CHECKING:
    from heatpump_component.design.rating import Rating

_DEFAULT_POINTS = ["B0/W35", "B0/W55"]
_POINTS_ACROSS = 6
_MOST_WARNINGS = 20
_STYLES = {"degC": ".2f", "W": ".0f", "bar": ".2f", "kg/s": ".4f", "1": ".3f"}
_CYCLE = [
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
            help="Source inlet and condenser outlet in degC, as B0/W35; B0/W55/10 adds the "
            "subcooler's inlet. Without any, B0/W35 and B0/W55.",
        ),
    ] = None,
    machine: MachineOption = None,
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="F", help='A CSV of points, with columns like "evaporator.T_in [degC]".'
        ),
    ] = None,
    states: Annotated[
        bool, typer.Option("--states", help="Print the refrigerant's states.")
    ] = False,
    plot: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Solve steady points of a machine. --plot draws log p-h and temperature-heat diagrams.

    Example: heatpump point B0/W35 B0/W55 B0/W55/10
    """
    from heatpump_component import HeatPump, RunError, Status, load_machine
    from heatpump_component.core import figures
    from heatpump_component.core.documents import parse_settings
    from heatpump_component.design.points import parse_point, read_points
    from heatpump_component.design.rating import rate
    from heatpump_component.design.states import diagrams, states_at
    from heatpump_component.machine_file import DEFAULT_MACHINE

    with plain_messages():
        if plot:
            figures.check_picture(plot, inputs=[table] if table else [])
        loaded = load_machine(machine or DEFAULT_MACHINE, parse_settings(settings or []))
        asked = [parse_point(text, loaded) for text in points or ([] if table else _DEFAULT_POINTS)]
        ratings = rate(HeatPump(loaded), asked + (read_points(table) if table else []))
        remarkable = [rating for rating in ratings if rating.has_remark]
        for rating in remarkable[:_MOST_WARNINGS]:
            warn(f"{rating.point.label}: {rating.remark()}")
        if len(remarkable) > _MOST_WARNINGS:
            warn(f"{len(remarkable) - _MOST_WARNINGS} more points meet a limit; see their status.")
        running = [rating for rating in ratings if rating.values["status"] == Status.RUNNING]
        if plot and not running:
            raise RunError("The machine runs at none of the points, so there is nothing to plot")
        if plot:
            drawn = {rating.point.label: rating.inputs for rating in running[:_POINTS_ACROSS]}
            figures.save(diagrams(loaded, drawn), plot)
        paths = {r.point.label: states_at(loaded, r.inputs)[0] for r in running if states}
        if as_json:
            listed = {label: {"states": [s.flat() for s in path]} for label, path in paths.items()}
            print_json([rating.flat() | listed.get(rating.point.label, {}) for rating in ratings])
            return
        print(f"{loaded.name} ({loaded.refrigerant})")
        for first in range(0, len(ratings), _POINTS_ACROSS):
            print()
            _print_points(ratings[first : first + _POINTS_ACROSS])
        _print_deviations(ratings)
        for label, path in paths.items():
            rows = [[f"{label}, after the", "p [bar]", "T [degC]", "h [kJ/kg]"]]
            print_table([[], *rows, *(state.row() for state in path)])


def _print_points(ratings: list["Rating"]) -> None:
    from heatpump_component import Status
    from heatpump_component.core.units import shown_unit
    from heatpump_component.design.points import POINT_COLUMNS
    from heatpump_component.ports import PORTS

    def row(name: str) -> list[str]:
        shown = POINT_COLUMNS[name].shown
        values = (rating.values[name] for rating in ratings)
        scaled = (None if value is None else shown_unit(shown).from_si(value) for value in values)
        return [
            name if shown == "1" else f"{name} [{shown}]",
            *(number(x, "z" + _STYLES[shown]) for x in scaled),
        ]

    rows = [
        ["", *(rating.point.label for rating in ratings)],
        ["status", *(Status(rating.values["status"]).label for rating in ratings)],
        row("COP"),
        row("P_el"),
    ]
    for port in PORTS:
        if any(rating.values[f"{port}.m_flow"] for rating in ratings):
            rows += [[], *(row(f"{port}.{name}") for name in ("Q_flow", "T_in", "T_out", "m_flow"))]
    print_table([*rows, [], *map(row, _CYCLE)])


def _print_deviations(ratings: list["Rating"]) -> None:
    from heatpump_component.design.points import POINT_COLUMNS

    found: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for rating in ratings:
        for name, deviation in rating.deviations().items():
            given, quantity = rating.point.values[name], POINT_COLUMNS[name]
            if quantity.unit == "K" or given == 0:
                found.setdefault((name, quantity.unit), []).append((deviation, rating.point.label))
            else:
                found.setdefault((name, "%"), []).append(
                    (100 * deviation / given, rating.point.label)
                )
    rows = [["Model less table", "points", "mean", "mean size", "largest", "at"]]
    for (name, unit), items in found.items():
        values = [value for value, _ in items]
        largest, label = max(items, key=lambda item: abs(item[0]))
        means = f"{sum(values) / len(values):+.2f}", f"{sum(map(abs, values)) / len(values):.2f}"
        rows.append([f"{name} [{unit}]", str(len(values)), *means, f"{largest:+.2f}", label])
    if found:
        print()
        print_table(rows)
