"""Declared points as the Heat Pump KEYMARK's database exports them, with a line for each value.

    modelID,varName,value,temperature,climate,indoorUnittype,info,hpType
    1001,title,Example 6,0,0,0,1,0
    1001,EN14825_009,3.05,4,3,0,2,0          COPd_A, at 35 degC, in the average climate
    ,Refrigerant,R290,0,0,0,0                without a modelID: of all the models above

Source: we know no official key to the codes. They were found by comparing an export with the same
models' certificates. Those of the colder climate, the point at -15 degC and cooling at 18 degC
follow the notes of the projects hplib and SharodX/keymark-heat-pumps. What `indoorUnittype` and
`hpType` mean is not known, so values that differ in them are kept apart, as models of their own.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.io.headings import bare_name
from heatpump_component.core.io.separators import agreed_mark
from heatpump_component.core.io.sheets import TableFile
from heatpump_component.core.io.tables import find_header
from heatpump_component.rating.climates import COOLING
from heatpump_component.rating.declared_columns import Entry, Listing, Model, read_cells
from heatpump_component.rating.sinks import WATER

_NEEDED_HEADINGS = "modelID", "varName", "value", "temperature", "climate"
_VARIANT_HEADINGS = "indoorUnittype", "hpType"
_HEADINGS = *_NEEDED_HEADINGS, *_VARIANT_HEADINGS
_BARE_HEADINGS = {bare_name(heading) for heading in _HEADINGS}

_APPLICATIONS = {"4": 35, "5": 55, "6": 7, "7": 18}  # degC, by the code in `temperature`
_CLIMATES = {"1": "warmer", "2": "colder", "3": "average"}

_NUMBERS = {
    "eta_s_pct": 1,
    "Prated_kW": 2,
    "SCOP": 3,
    "Tbiv_C": 4,
    "TOL_C": 5,
    "WTOL_C": 22,
    "Pdh_m15_kW": 44,
    "COPd_m15": 45,
    "Cdh_m15": 51,
    "Pdh_A_kW": 8,
    "COPd_A": 9,
    "Cdh_A": 47,
    "Pdh_B_kW": 10,
    "COPd_B": 11,
    "Cdh_B": 48,
    "Pdh_C_kW": 12,
    "COPd_C": 13,
    "Cdh_C": 49,
    "Pdh_D_kW": 14,
    "COPd_D": 15,
    "Cdh_D": 50,
    "Pdh_biv_kW": 16,
    "COPd_biv": 17,
    "Pdh_TOL_kW": 18,
    "COPd_TOL": 19,
    "Cdh": 21,
    "P_OFF_W": 23,
    "P_TO_W": 24,
    "P_SB_W": 25,
    "P_CK_W": 26,
    "Pdesignc_kW": 30,
    "Pdc_A_kW": 32,
    "EERd_A": 33,
    "Pdc_B_kW": 34,
    "EERd_B": 35,
    "Cdc_B": 53,
    "Pdc_C_kW": 36,
    "EERd_C": 37,
    "Cdc_C": 54,
    "Pdc_D_kW": 38,
    "EERd_D": 39,
    "Cdc_D": 55,
}
_CODES = {name: f"EN14825_{number:03}" for name, number in _NUMBERS.items()}
_NAMES = {code.lower(): name for name, code in _CODES.items()}
_WORDS = {"title": "model", "reversibility": "unit", "type": "type", "refrigerant": "refrigerant"}
"""Our name for each `varName` that holds text."""


class _Value(NamedTuple):
    line: int
    name: str
    text: str


@dataclass
class _ExportedModel:
    subtype: dict[str, _Value]
    """The values without a modelID, by `varName` in lower case. Several models share them."""
    own: dict[str, _Value] = field(default_factory=dict)
    """The model's other values that are not of EN 14825, such as its title."""
    variants: dict[str, dict[tuple[str, str], list[_Value]]] = field(default_factory=dict)
    """The values of EN 14825, by the variant and then by the codes of temperature and climate."""


def is_heading(text: str) -> bool:
    return bare_name(text) in _BARE_HEADINGS


def is_header(cells: list[str]) -> bool:
    return len({"modelid", "varname", "value"}.intersection(map(bare_name, cells))) > 1


def listings(file: TableFile) -> list[Listing]:
    """Return a listing for each model, variant, climate and application."""
    models = _models(file)
    numbers = {
        value.text
        for model in models
        for cases in model.variants.values()
        for values in cases.values()
        for value in values
    }
    if not numbers:
        raise InputError("has no values of EN 14825; expected lines with a varName EN14825_...")
    decimal_mark = agreed_mark(numbers) or file.options.mark
    return [listing for model in models for listing in _listings_of(model, decimal_mark)]


def _lines(file: TableFile) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each line's cells by heading. The export itself leaves some lines short."""
    header = find_header(file, dict.fromkeys(_HEADINGS), fits=is_header)
    rows, places, width = header.sheet.rows(), header.places, len(header.sheet.header)
    for heading in _NEEDED_HEADINGS:
        if heading not in places:
            raise InputError(f"has no column {heading}, which a KEYMARK export needs")
    for line, cells in rows:
        if any(cells[width:]):
            raise InputError(f"line {line}: has {len(cells)} cells; expected {width}")
        padded = cells + [""] * width
        yield line, {heading: padded[place] for heading, place in places.items()}


def _models(file: TableFile) -> list[_ExportedModel]:
    """Sort the lines by model. The file may be several exports, one after the other."""
    models: dict[str, _ExportedModel] = {}
    subtype: dict[str, _Value] = {}
    is_after_subtype = False
    for line, cells in _lines(file):
        model_id, key, text = cells["modelID"], cells["varName"].lower(), cells["value"]
        if not model_id:
            subtype[key] = _Value(line, key, text)
            is_after_subtype = bool(models)
            continue
        if is_after_subtype and model_id not in models:
            subtype = {}
            is_after_subtype = False
        model = models.setdefault(model_id, _ExportedModel(subtype))
        if key in _NAMES:
            codes = {heading: _code(cells.get(heading, "")) for heading in _VARIANT_HEADINGS}
            variant = ", ".join(f"{name} {code}" for name, code in codes.items() if code != "0")
            case = _code(cells["temperature"]), _code(cells["climate"])
            values = model.variants.setdefault(variant, {}).setdefault(case, [])
            values.append(_Value(line, _NAMES[key], text))
        else:
            model.own[key] = _Value(line, key, text)
    return list(models.values())


def _code(text: str) -> str:
    """Return a code in its plain spelling, even if a spreadsheet has made 4.00 of 4."""
    try:
        return f"{float(text.replace(',', '.') or 0):g}"
    except ValueError:
        return text


def _listings_of(exported: _ExportedModel, decimal_mark: str | None) -> Iterator[Listing]:
    stated = exported.subtype | exported.own
    texts = {key: value.text for key, value in stated.items()}
    words = [stated[key]._replace(name=name) for key, name in _WORDS.items() if key in stated]
    subtype = texts.get("modelname", "")
    for variant, cases in exported.variants.items():
        name = texts.get("title") or subtype
        line = min(values[0].line for values in cases.values())
        if len(exported.variants) > 1:
            name += f" ({variant or 'hpType 0'})"
        elif "title" in stated:
            line = stated["title"].line
        model = Model(line, texts.get("manufacturer", ""), name, subtype)
        for case, values in cases.items():
            read = functools.partial(_entries, name, case, [*values, *words], decimal_mark)
            yield Listing(model, read)


def _entries(
    model_name: str, case: tuple[str, str], values: list[_Value], decimal_mark: str | None
) -> list[Entry]:
    climate, application = _climate_and_application(*case, line=values[0].line)
    headings = {name: f"{name} ({code})" for name, code in _CODES.items()}
    first: dict[str, _Value] = {}
    repeated = {}
    for value in values:
        if first.setdefault(value.name, value).text != value.text:
            repeated[value.name] = f"has another value on line {value.line}; expected only one"
    headings |= {name: f"{name} on line {value.line}" for name, value in first.items()}
    if "unit" in first:
        headings["unit"] = f"reversibility on line {first['unit'].line}"
    texts = {name: value.text for name, value in first.items() if name not in repeated}
    cells, faults = read_cells(
        texts | {"model": model_name}, {}, dict.fromkeys(texts, decimal_mark)
    )
    if "unit" in cells:
        cells["unit"] = _code(cells["unit"])
    entry = Entry(
        place=f"{quoted(model_name)}, {climate} at {application} degC",
        climate=climate,
        application=application,
        cells=cells | {"application_C": application},
        faults=faults | repeated,
        headings=headings,
    )
    return [entry]


def _climate_and_application(temperature: str, climate: str, line: int) -> tuple[str, int]:
    if temperature not in _APPLICATIONS:
        expected = ", ".join(f"{code} for {T} degC" for code, T in _APPLICATIONS.items())
        raise InputError(f"line {line}: temperature is {quoted(temperature)}; expected {expected}")
    application = _APPLICATIONS[temperature]
    if application in WATER.cooling_applications:
        return COOLING, application
    if climate not in _CLIMATES:
        expected = ", ".join(f"{code} for {name}" for code, name in _CLIMATES.items())
        raise InputError(f"line {line}: climate is {quoted(climate)}; expected {expected}")
    return _CLIMATES[climate], application
