"""Filling in the files of the folder `templates`."""

import re

from fmu_src.hosts.trnsys.component import ROUNDING, Component
from heatpump_component.stepping.input_checks import NOISE


def rendered(template: str, component: Component, **values: object) -> str:
    import jinja2  # not at the top: a running FMU imports this package, and needs no templates

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["markdown"] = _plain_markdown
    return templates.get_template(template).render(
        component=component, no_flow=NOISE, rounding=ROUNDING, **values
    )


def for_windows(text: str) -> bytes:
    """Encode a deck or a proforma as Simulation Studio writes them in western countries."""
    return text.replace("\n", "\r\n").encode("cp1252", errors="replace")


def _plain_markdown(text: str) -> str:
    r"""Return Markdown that shows a text as it is.

    >>> print(_plain_markdown("<b>a|b</b>"))
    \<b\>a\|b\</b\>
    """
    return re.sub(r"[\\`*_\[\]<>|&#~]", r"\\\g<0>", text)
