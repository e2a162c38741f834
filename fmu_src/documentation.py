"""The page inside every FMU."""

import importlib.metadata

from fmu_src.variables import Variable
from heatpump_component import Machine


def documentation(machine: Machine, guid: str, variables: list[Variable], is_native: bool) -> str:
    import jinja2

    sinks = [p for p in ("desuperheater", "condenser", "subcooler") if machine.exchanger(p)]
    pages = jinja2.Environment(loader=jinja2.PackageLoader("fmu_src"), autoescape=True)
    return pages.get_template("index.html").render(
        machine=machine,
        path=["compressor", *sinks, "expansion valve", "evaporator"],
        guid=guid,
        release=importlib.metadata.version("heatpump-fmu"),
        variables=variables,
        is_native=is_native,
    )
