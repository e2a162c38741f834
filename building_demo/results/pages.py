"""HTML pages that need no other file. Each extends `templates/base.html`."""

import base64
import importlib.metadata
import re
from typing import Any

import numpy as np

from heatpump_component.core.figures import rendered

# The terminal's spellings, which keep to ASCII. A key such as `economics.CO2_file` must stay.
_TYPESET = {r"\bdegC\b": "°C", r"(?<![\w.])CO2\b": "CO₂", r"\bm2\b": "m²", r"\bm3\b": "m³"}


def page(template: str, *, package: str | None = None, **values: Any) -> str:
    """Fill a template. Any text among the values is escaped.

    The template is looked for in the folder `templates` of `package`, and then in our own.
    """
    import jinja2

    loaders = [jinja2.PackageLoader(name) for name in (package, __package__) if name]
    pages = jinja2.Environment(loader=jinja2.ChoiceLoader(loaders), autoescape=True)
    pages.filters |= {"number": _number, "typeset": typeset, "capital": capital}
    release = importlib.metadata.version("heatpump-fmu")
    return pages.get_template(template).render(release=release, **values)


def embedded(figure: Any) -> str:
    """Return a figure as SVG in base 64, for the `src` of an image."""
    return base64.b64encode(rendered(figure, "svg")).decode()


def typeset(text: str) -> str:
    """Return a text of the terminal with its units as they are printed.

    >>> typeset("31 degC and 2 kg of CO2, by economics.CO2_file")
    '31 °C and 2 kg of CO₂, by economics.CO2_file'
    """
    for plain, printed in _TYPESET.items():
        text = re.sub(plain, printed, text)
    return text


def capital(text: str) -> str:
    """Return a text with a capital first letter. `str.capitalize` would spoil "PV" and "kWh"."""
    return text[:1].upper() + text[1:]


def _number(value: float | None, style: str) -> str:
    return "none" if value is None or np.isnan(value) else format(value, style)
