"""The page `documentation/index.html` inside every FMU, filled in from a template."""

import importlib.metadata

from fmu_src.variables import Variable
from heatpump_component import Machine

_SINKS_IN_FLOW_ORDER = ("desuperheater", "condenser", "subcooler")


def documentation(machine: Machine, guid: str, variables: list[Variable], is_native: bool) -> str:
    """Return a machine's page, which tells how to use the FMU and lists its variables."""
    sinks = [port for port in _SINKS_IN_FLOW_ORDER if machine.exchanger(port)]
    return filled_page(
        "fmu_src",
        machine.name,
        variables,
        machine=machine,
        circuit=["compressor", *sinks, "expansion valve", "evaporator"],
        guid=guid,
        is_native=is_native,
    )


def filled_page(package: str, name: str, variables: list[Variable], **facts: object) -> str:
    """Fill in a package's `templates/index.html`, which extends our `page.html`."""
    import jinja2  # not at the top: a running FMU imports this package, and needs no templates

    loader = jinja2.ChoiceLoader([jinja2.PackageLoader(package), jinja2.PackageLoader("fmu_src")])
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("index.html")
    release = importlib.metadata.version("heatpump-fmu")
    return template.render(name=name, variables=variables, release=release, **facts)
