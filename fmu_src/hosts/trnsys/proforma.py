"""The proforma, from which Simulation Studio learns a Type's variables, and its icon.

Neither of its two forms has a published specification. The layouts here are those of proformas that
Studio 18 has written, and Studio itself has not been given ours.
"""

import struct
from collections.abc import Iterator
from xml.etree import ElementTree

import numpy as np

from fmu_src.hosts.trnsys.component import Component, Slot
from fmu_src.hosts.trnsys.units import ANY

_AUTHOR = "heatpump-fmu"
_KEYWORD = "Heat pump"
_MOST_UNITS = "9999"
_MODEL_KIND, _VALIDATION = "4", "32"  # the codes that the proforma of the standard printer has
_ROLE_CODES = {"input": "1", "output": "2", "parameter": "3"}
_NOTHING = "__"  # stands for an empty text in some lines of a .tmf


def proforma_xml(component: Component) -> bytes:
    root = ElementTree.Element("TrnsysModel")
    _add_texts(
        root,
        object=_title(component),
        author=_AUTHOR,
        organization=_AUTHOR,
        editor=_AUTHOR,
        creationDate="",
        modifictionDate="",  # so Studio spells it
        mode=_MODEL_KIND,
        validation=_VALIDATION,
        icon=f"{component.name}.bmp",
        type=str(component.type_number),
        maxInstance=_MOST_UNITS,
    )
    _add_texts(ElementTree.SubElement(root, "keywords"), keyword=_KEYWORD)
    _add_texts(root, details=_details(component))
    variables = ElementTree.SubElement(root, "variables")
    for order, fields in enumerate(_variables(component), start=1):
        _add_texts(ElementTree.SubElement(variables, "variable"), order=str(order), **fields)
    _add_texts(root, cycles="", source=_source(component))
    ElementTree.indent(root)
    text: bytes = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    return text


def proforma_tmf(component: Component) -> str:
    """Return the form that Studio loads. It has one item on each line, and no labels.

    A text that may have several lines follows their count. Lines without a comment here have the
    same content in the proformas that we compared.
    """
    variables = list(_variables(component))
    lines = [
        *("#ESI!", "4.0", _title(component), "0", ""),
        *(_AUTHOR, _AUTHOR, "1", "", _MODEL_KIND, _VALIDATION),  # author, organisation, comment
        *("NA", _AUTHOR, "NA"),  # the date of creation, the editor, the date of the last change
        *("1", "", "noowner", *[_NOTHING] * 3),
        *("1", _details(component), *["0"] * 6, *[_NOTHING] * 3),
        *("1", "", "0", *[_NOTHING] * 4, "0", "0", _NOTHING),
        *(_source(component), *[_NOTHING] * 3),
        str(len(variables)),
        *(line for fields in variables for line in _tmf_variable(fields)),
        *(["0"] * 5),
        *("", "*** trnModel specific properties ***", _MOST_UNITS, str(component.type_number), ""),
        *("9", *["", "", "", "0"] * 9),  # two tables of nine entries each, all left empty
        *("9", *["", "", "", "0", "", "", "0"] * 9),
        *("1", _KEYWORD),
        # The last row of each list, none of which has a group of variables that repeats.
        *_tmf_list_end("0", len(component.inputs) - 1),
        *_tmf_list_end("0", len(component.outputs) - 1),
        *_tmf_list_end("0", len(component.parameters) - 1),
        *_tmf_list_end("-1", -1),  # derivatives
    ]
    return "\n".join(lines) + "\n"


def _tmf_variable(fields: dict[str, str]) -> list[str]:
    return [
        *(fields["name"], fields["symbol"], "1", fields["definition"], "simple", fields["type"]),
        *(_ROLE_CODES[fields["role"]], "+", fields["min"], fields["max"], fields["boundaries"]),
        *(fields["default"], fields["default"], fields["unit"], fields["dimension"]),
    ]


def _tmf_list_end(first_row: str, last_row: int) -> list[str]:
    return [first_row, str(last_row), "0", "", "", "1", "50"]


def _variables(component: Component) -> Iterator[dict[str, str]]:
    """Yield what both forms say of each variable, under the names that the XML form uses."""
    roles = {
        "parameter": component.parameters,
        "input": component.inputs,
        "output": component.outputs,
    }
    for role, slots in roles.items():
        for slot in slots:
            low, high = _limits(slot, role)
            is_converted = slot.unit.dimension != ANY
            yield {
                "name": slot.name,
                "role": role,
                "dimension": slot.unit.dimension,
                "unit": slot.unit.name if is_converted else ANY,
                "type": "integer" if slot.variable.quantity.whole else "real",
                "min": low,
                "max": high,
                "boundaries": "[ ; ]",
                "default": "0" if role == "output" else slot.start,
                "symbol": "SN",
                "definition": slot.about if is_converted else f"{slot.about} [{slot.unit.name}]",
            }


def _limits(slot: Slot, role: str) -> tuple[str, str]:
    quantity = slot.variable.quantity
    has_low = role != "output" and np.isfinite(quantity.low)
    has_high = role != "output" and np.isfinite(quantity.high)
    return (
        slot.text(quantity.low) if has_low else "-Inf",
        slot.text(quantity.high) if has_high else "+Inf",
    )


def _title(component: Component) -> str:
    return f"Heat pump {component.title}"


def _details(component: Component) -> str:
    return (
        f"A physical model of the heat pump {component.title}, exported by heatpump-fmu. Its "
        f"refrigerant and its structure are compiled into {component.name}.dll, and its numbers "
        "are the parameters. Heat flows, powers and outlet temperatures are means over the time "
        "step. The file README.md of the export has the instructions."
    )


def _source(component: Component) -> str:
    return rf".\SourceCode\{component.name}\type.c"


def _add_texts(parent: ElementTree.Element, **texts: str) -> None:
    for tag, text in texts.items():
        ElementTree.SubElement(parent, tag).text = text


def icon() -> bytes:
    """Return a Windows bitmap: a compressor between a cold and a warm exchanger."""
    size = 32  # pixels; rows of this many need no padding
    y, x = np.mgrid[:size, :size] - (size - 1) / 2
    pixels = np.full((size, size, 3), 255, np.uint8)  # blue, green, red
    pixels[(abs(y) < 1) | (np.hypot(x, y) < 7)] = 40
    pixels[np.hypot(x, y) < 5] = 255
    pixels[(x < -10) & (abs(y) < 13)] = (200, 110, 30)
    pixels[(x > 10) & (abs(y) < 13)] = (40, 50, 210)
    # The structures BITMAPINFOHEADER and BITMAPFILEHEADER of Windows, for 24 bits a pixel.
    info = struct.pack("<IiiHHIIiiII", 40, size, size, 1, 24, 0, pixels.nbytes, 0, 0, 0, 0)
    start = 14 + len(info)
    return struct.pack("<2sIII", b"BM", start + pixels.nbytes, 0, start) + info + pixels.tobytes()
