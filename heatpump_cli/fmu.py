"""`heatpump fmu`"""

from pathlib import Path
from typing import Annotated

import typer

from heatpump_cli.options import MachineOption, SetOption
from heatpump_cli.terminal import plain_messages, tell, warn


def fmu(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The FMU to write.")
    ],
    machine: MachineOption = None,
    settings: SetOption = None,
) -> None:
    """Build an FMI 2.0 co-simulation FMU of a machine.

    Example: heatpump fmu --set refrigerant=R32 -o r32.fmu
    """
    from fmu_src import build_fmu, has_python_fmu
    from heatpump_component import InputError, load_machine
    from heatpump_component.core.documents import parse_settings
    from heatpump_component.core.files import check_destination
    from heatpump_component.machine_file import DEFAULT_MACHINE, find_machine

    with plain_messages():
        source = machine or DEFAULT_MACHINE
        check_destination(output, inputs=[find_machine(source)])
        if output.suffix.lower() != ".fmu":
            raise InputError(f"the output is {output}; expected a name that ends in .fmu")
        build_fmu(load_machine(source, parse_settings(settings or [])), output)
        tell(f"Wrote {output}")
        if not has_python_fmu():
            warn("This FMU runs on 64-bit Linux and Windows with x86 processors, so not here.")
