"""`heatpump export`: write what another simulation program needs to run a machine."""

from pathlib import Path
from typing import Annotated

import typer

from heatpump_cli.options import MachineOption, SetOption, machine_of
from heatpump_cli.terminal import plain_messages, tell

_HOSTS = "modelica", "trnsys", "energyplus", "tables"


def export(
    host: Annotated[
        str,
        typer.Argument(
            metavar="|".join(_HOSTS),
            help="What to write: a Modelica library, a TRNSYS Type, objects and a driver for "
            "EnergyPlus, or performance tables that need no code of ours.",
        ),
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="The folder to write into, one for each machine and host. Exporting again "
            "replaces its files, but never those that you have made or edited.",
        ),
    ],
    machine: MachineOption = None,
    platforms: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="PLATFORM",
            help="Compile the library that the EnergyPlus driver or the TRNSYS script loads for "
            "this platform: linux64, win64, win32, darwin64 or all. May be repeated. [default: "
            "this computer's, and for TRNSYS win64]",
        ),
    ] = None,
    type_number: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The number of the TRNSYS Type. Give each machine in one deck its own. "
            "[default: 4100]",
        ),
    ] = None,
    settings: SetOption = None,
) -> None:
    """Export a machine to Modelica, TRNSYS or EnergyPlus.

    Each export holds an example, and its instructions in README.md.

    Example: heatpump export modelica --set control.follows=T_out -o library
    """
    import fmu_src
    from heatpump_component import InputError
    from heatpump_component.core.errors import quoted, suggestion

    with plain_messages():
        host = host.lower()
        if host not in _HOSTS:
            raise InputError(
                f"the host is {quoted(host)}; expected one of {', '.join(_HOSTS)}."
                f"{suggestion(host, _HOSTS)}"
            )
        if type_number is not None and host != "trnsys":
            raise InputError("--type-number is given; expected it only for trnsys")
        if platforms and host == "tables":
            raise InputError("--platform is given, but tables hold no compiled code; leave it out")
        loaded = machine_of(machine, settings)

        options = {"platforms": platforms, "type_number": type_number}
        given = {name: value for name, value in options.items() if value is not None}
        written = getattr(fmu_src, f"export_{host}")(loaded, output, notice=tell, **given)
        if loaded.calibration and loaded.field_allowance:
            tell(loaded.calibration.allowance_in_words)
        tell(f"Wrote {len(written)} files to {output}. Begin with {output / 'README.md'}")
