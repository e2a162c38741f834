"""HTML pages that need no other file, from the templates in this folder."""

import base64
import importlib.metadata
from typing import Any

import numpy as np

from heatpump_component.core.figures import rendered


def page(template: str, **values: Any) -> str:
    """Fill a template. Any text among the values is escaped."""
    import jinja2

    pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
    pages.filters["number"] = _number
    release = importlib.metadata.version("heatpump-fmu")
    return pages.get_template(template).render(release=release, **values)


def embedded(figure: Any) -> str:
    """Return a figure as SVG in base 64, for the `src` of an image."""
    return base64.b64encode(rendered(figure, "svg")).decode()


def _number(value: float | None, style: str) -> str:
    return "none" if value is None or np.isnan(value) else format(value, style)
