"""Filling in the templates, with filters that keep a user's text as text."""

import html
import re
import textwrap
from typing import Any

from fmu_src.hosts.tables.accuracy import percent

_WIDTH = 92


def render(template: str, **values: Any) -> str:
    import jinja2  # not at the top: a running FMU imports `fmu_src`, and needs no templates

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fmu_src.hosts.tables"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "modelica_string": _modelica_string,
        "modelica_html": lambda text: _modelica_string(html.escape(text)),
        "markdown": lambda text: re.sub(r"([\\`*<>\[\]|&])", r"\\\1", text),
        "lines": lambda text: textwrap.wrap(text, _WIDTH),
        "number": lambda value: f"{value:.6g}",
        "percent": percent,
    }
    return environment.get_template(f"{template}.jinja").render(**values)


def _modelica_string(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')
