"""Filling in the files of the folder `templates`."""

from fmu_src.hosts.templating import templates_of
from fmu_src.hosts.trnsys.component import ROUNDING, Component
from heatpump_component.stepping.input_checks import NOISE


def rendered(template: str, component: Component, **values: object) -> str:
    templates = templates_of(__package__, {}, lstrip_blocks=False)
    return templates.get_template(template).render(
        component=component, no_flow=NOISE, rounding=ROUNDING, **values
    )


def for_windows(text: str) -> bytes:
    """Encode a deck or a proforma as Simulation Studio writes them in western countries."""
    return text.replace("\n", "\r\n").encode("cp1252", errors="replace")
