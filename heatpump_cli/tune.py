"""`heatpump tune`: find the settings that give a duty with the least power."""

from pathlib import Path
from typing import Annotated

import typer

from heatpump_cli.options import (
    ColumnOption,
    CoolingOption,
    DecimalMarkOption,
    InputOption,
    JsonOption,
    MachineOption,
    SetOption,
    SheetOption,
    machine_of,
    table_arguments,
)
from heatpump_cli.terminal import plain_messages, print_json, print_quantities, warn

_SURPLUS_THAT_CYCLES = 1.01  # capacity over duty; less is within the search's accuracy

# Each printed row's key, the unit in which it is shown, and its number format.
_ROWS = [
    ("COP", "1", ".3f"),
    ("EER", "1", ".3f"),
    ("speed", "1", ".3f"),
    ("evaporator.fan_speed", "1", ".2f"),
    ("condenser.fan_speed", "1", ".2f"),
    ("superheat", "K", ".1f"),
    ("subcooling", "K", ".1f"),
    ("flash_gas", "1", ".3f"),
    ("condenser.Q_flow", "W", ".0f"),
    ("P_el", "W", ".0f"),
    ("T_discharge", "degC", ".1f"),
]


def tune(
    point: Annotated[
        str,
        typer.Argument(
            help="The source's inlet and the water's outlet in degC, as in A7/W35. Indoor air is "
            "named by its inlet, as in A35/A27."
        ),
    ],
    duty: Annotated[
        str, typer.Option(metavar="KW", help="The heating or cooling that is needed, in kW.")
    ],
    machine: MachineOption = None,
    measured: Annotated[
        Path | None,
        typer.Option(
            metavar="F",
            help="A table of points measured at several valve settings, as `heatpump match` reads "
            "it. Without one, superheats from 1 to 10 K are tried.",
        ),
    ] = None,
    fastest_fan: Annotated[
        float,
        typer.Option(
            metavar="SHARE",
            help="The highest fan speed to try, as a share of the rated one. It limits noise.",
        ),
    ] = 1.5,
    cooling: CoolingOption = False,
    inputs: InputOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    columns: ColumnOption = None,
    sheets: SheetOption = None,
    decimal_mark: DecimalMarkOption = None,
) -> None:
    """Find the settings that give a duty with the least power.

    The settings are the fan speeds, the superheat and the compressor's speed. There is one column
    for each setting of the valve, and the best comes first.

    Example: heatpump tune A35/A27 --duty 2.5 --machine r32-split
    """
    from heatpump_component.core.errors import located
    from heatpump_component.core.io.table_options import table_options
    from heatpump_component.fitting import matching, tuning
    from heatpump_component.rating.points import LOAD, parse_inputs, parse_point

    with plain_messages():
        with located("--duty"):
            wanted = LOAD.read(duty)
        loaded = machine_of(machine, settings)
        asked = parse_point(point, loaded, parse_inputs(inputs or [], loaded, cooling=cooling))
        options = table_options(**table_arguments(columns, sheets, decimal_mark))
        rows = matching.read_measurements(measured, loaded, options) if measured else []
        valves = [matching.match(loaded, row).machine for row in rows]
        tunings = tuning.tune(loaded, asked, wanted, fastest_fan=fastest_fan, valves=valves)
        best = tunings[0].rating
        if best.has_remark:
            warn(best.remark())
        if abs(best.values["condenser.Q_flow"]) > _SURPLUS_THAT_CYCLES * wanted:
            warn("The compressor cannot slow down to this duty, so it would cycle.")
        results = [one.flat() for one in tunings]
        if as_json:
            print_json(results)
        else:
            by_rank = {f"{rank}.": result for rank, result in enumerate(results, start=1)}
            print_quantities(by_rank, _ROWS)
