"""Filling in the templates, with filters that keep a user's text as text."""

import textwrap
from typing import Any

from fmu_src.hosts.modelica import syntax
from fmu_src.hosts.tables.accuracy import percent
from fmu_src.hosts.templating import templates_of

_WIDTH = 92


def render(template: str, **values: Any) -> str:
    filters: dict[str, Any] = {
        "modelica_string": syntax.escaped,
        "modelica_html": syntax.html_text,
        "lines": lambda text: textwrap.wrap(text, _WIDTH),
        "number": lambda value: f"{value:.6g}",
        "percent": percent,
    }
    return templates_of(__package__, filters).get_template(f"{template}.jinja").render(**values)
