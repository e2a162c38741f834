"""`heatpump match`: find a machine's coefficients from points with measured pressures."""

from pathlib import Path
from typing import Annotated

import typer

from heatpump_cli.options import (
    ColumnOption,
    DecimalMarkOption,
    JsonOption,
    MachineOption,
    SetOption,
    SheetOption,
    StatesOption,
    machine_of,
    table_arguments,
)
from heatpump_cli.point import print_states
from heatpump_cli.terminal import plain_messages, print_json, print_quantities, tell

# Each printed row's key, the unit in which it is shown, and its number format.
_ROWS = [
    ("evaporator.UA", "W/K", ".0f"),
    ("condenser.UA", "W/K", ".0f"),
    ("isentropic_efficiency", "1", ".3f"),
    ("superheat", "K", ".1f"),
    ("subcooling", "K", ".1f"),
    ("flash_gas", "1", ".3f"),
    ("m_flow_refrigerant", "kg/s", ".4f"),
    ("T_discharge", "degC", ".1f"),
    ("measured.T_discharge", "degC", ".1f"),
    ("P_el", "W", ".0f"),
    ("measured.P_el", "W", ".0f"),
]


def match(
    table: Annotated[
        Path,
        typer.Argument(
            help="A table of measured points, with the columns p_evaporating, p_condensing, "
            "evaporator.T_in, condenser.T_in and condenser.Q_flow. It may also have superheat, "
            "T_discharge, speed and the fan speeds."
        ),
    ],
    machine: MachineOption = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write a machine file with the means of what the points give.",
        ),
    ] = None,
    states: StatesOption = False,
    settings: SetOption = None,
    as_json: JsonOption = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
) -> None:
    """Calibrate a machine on points with measured pressures.

    This finds the exchangers' UAs, the compressor's efficiency and the setting of the valve.

    Example: heatpump match split-measurements.csv --machine r32-split -o matched.toml
    """
    from heatpump_component.core.io.files import check_destination, write_atomically
    from heatpump_component.core.io.table_options import table_options
    from heatpump_component.fitting import matching
    from heatpump_component.machine_file import DEFAULT_MACHINE, find_machine, machine_file_text

    with plain_messages():
        if output:
            check_destination(output, inputs=[table, find_machine(machine or DEFAULT_MACHINE)])
        loaded = machine_of(machine, settings)
        options = table_options(**table_arguments(columns, sheets, decimal_mark))
        points = matching.read_measurements(table, loaded, options)
        matches = [matching.match(loaded, point) for point in points]
        if output:
            heading = f"# Calibrated on {len(matches)} measured point(s)."
            write_atomically(output, machine_file_text(matching.mean_machine(matches), heading))
            tell(f"Wrote {output}")

        values = {}
        states_by_point = {}
        for one in matches:
            measured = {f"measured.{name}": value for name, value in one.point.values.items()}
            values[one.point.label] = one.values | measured
            states_by_point[one.point.label] = [state.flat() for state in one.states]
        if as_json:
            print_json(
                [
                    {"point": label, **values[label], "states": states_by_point[label]}
                    for label in values
                ]
            )
            return
        print_quantities(values, _ROWS)
        if states:
            for label, point_states in states_by_point.items():
                print_states(label, point_states)
