"""Which columns of a monitoring log hold what, and in which units.

A column is found by the user's `--column`, or else by our own name, or else by one of the headings
that monitoring systems give it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from building_demo.monitoring.log import FLOW, HEAT, POWER, RETURN, SOURCE, SUPPLY
from heatpump_component import InputError, Machine
from heatpump_component.core.errors import quoted, suggestion
from heatpump_component.core.io import headings
from heatpump_component.core.io.sheets import Sheet, TableFile
from heatpump_component.core.io.tables import Header, header_of, unknown_layout
from heatpump_component.core.io.time_columns import TIME_COLUMNS, with_times_found
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.ports import PORTS
from heatpump_component.rating.points import POINT_COLUMNS, for_machine
from heatpump_component.standard_points.inputs import INPUT_QUANTITIES

NAMES = tuple(dict.fromkeys([SOURCE, SUPPLY, HEAT, POWER, RETURN, FLOW, *INPUT_QUANTITIES]))
"""The columns of values that a log may have."""


class _Meaning(NamedTuple):
    name: str
    unit: str


_FLOW_FEED = "heatpump_flowrate"  # in whichever unit the user's heat meter sends
_USUAL_HEADINGS = {
    # The feeds of emoncms, as its heat pump app and HeatpumpMonitor.org name them. Where two have
    # the same meaning, the first one is read.
    "heatpump_elec": _Meaning(POWER, "W"),
    "heatpump_heat": _Meaning(HEAT, "W"),
    "heatpump_flowT": _Meaning(SUPPLY, "degC"),
    "heatpump_returnT": _Meaning(RETURN, "degC"),
    _FLOW_FEED: _Meaning(FLOW, "L/min"),
    "heatpump_outsideT": _Meaning(SOURCE, "degC"),
    "heatpump_elec_kwh": _Meaning(POWER, "kWh meter"),
    "heatpump_heat_kwh": _Meaning(HEAT, "kWh meter"),
    # The three kinds of time that the graphs of emoncms export.
    "Unix timestamp": _Meaning("time", ""),
    "Date-time string": _Meaning("time", ""),
    "Seconds since start": _Meaning("time", "s"),
    # The monitored homes against which the replay is validated.
    "P_el_W": _Meaning(POWER, "W"),
    "Q_W": _Meaning(HEAT, "W"),
    "T_flow_C": _Meaning(SUPPLY, "degC"),
    "T_return_C": _Meaning(RETURN, "degC"),
    "V_flow_Lpm": _Meaning(FLOW, "L/min"),
    "T_outside_C": _Meaning(SOURCE, "degC"),
    "time_s": _Meaning("time", "s"),
}
_BY_BARE_NAME = {headings.bare_name(text): meaning for text, meaning in _USUAL_HEADINGS.items()}


def quantities_of(machine: Machine) -> dict[str, Quantity]:
    """Return the declaration of each of the `NAMES`. A flow may be a volume flow."""
    return for_machine({name: POINT_COLUMNS[name] for name in NAMES}, machine)


def find_columns(file: TableFile, machine: Machine) -> tuple[Header, list[str]]:
    """Return the columns that are to be read, and a sentence on each kind that is passed over."""
    quantities = quantities_of(machine)
    known = {**quantities, **TIME_COLUMNS}
    is_ours, is_value = headings.recogniser(known), headings.recogniser(quantities)
    sheet = file.find(
        is_known=lambda cell: is_ours(cell) or _feed(cell) in _BY_BARE_NAME,
        fits=lambda row: any(is_value(cell) or _feed(cell) in _BY_BARE_NAME for cell in row),
    )
    if sheet is None:
        raise unknown_layout(file, known)
    _rename_usual_headings(sheet, machine)
    if not any(map(is_value, sheet.header)):
        raise unknown_layout(file, known)
    header = with_times_found(header_of(file, sheet, known))
    _add_usual_units(header)

    notices = []
    if header.passed_over:
        notices.append(headings.passed_over(header.passed_over, quantities, header.places))
    foreign = [name for name in header.places if name in quantities and not _has(machine, name)]
    if foreign:
        notices.append(f"{machine.name} has no input {' or '.join(foreign)}, so that is ignored.")
    places = {name: place for name, place in header.places.items() if name not in foreign}
    return replace(header, places=places), [text[0].upper() + text[1:] for text in notices]


def is_flow_unit_assumed(header: Header) -> bool:
    """Tell whether the flow is the feed of emoncms, and nobody has stated its unit."""
    if FLOW not in header.places:
        return False
    typed = header.sheet.typed_header[header.places[FLOW]]
    is_usual_unit = header.units[FLOW] == _USUAL_HEADINGS[_FLOW_FEED].unit
    is_stated = headings.own_unit(typed) or _has_unit_by_option(header, FLOW)
    return _feed(typed) == headings.bare_name(_FLOW_FEED) and is_usual_unit and not is_stated


def read_constants(typed: Mapping[str, Any], machine: Machine) -> dict[str, float]:
    """Return the SI values of `--input`, from numbers in shown units or from texts."""
    quantities = quantities_of(machine)
    inputs = [*INPUT_QUANTITIES, SUPPLY]
    constants = {}
    for name, value in typed.items():
        if name not in inputs:
            hint = "" if name in quantities else suggestion(name, inputs)
            raise InputError(f"--input {quoted(name)} is not an input.{hint}")
        if not _has(machine, name):
            own = ", ".join(other for other in inputs if _has(machine, other))
            raise InputError(f"--input {name} is not an input of {machine.name}; expected {own}")
        try:
            constants[name] = float(quantities[name].read(value))
        except InputError as error:
            raise InputError(f"--input {name} {error}") from None
    return constants


def refuse_missing(header: Header, present: set[str], machine: Machine) -> None:
    """Refuse a log that lacks what a replay needs. Columns and constants are both `present`."""
    for name, alternative in _needs(present, machine):
        if name in present:
            continue
        if name in header.places:
            heading = quoted(header.sheet.typed_header[header.places[name]])
            raise InputError(f"has no usable value in the column {heading}; expected {name}")
        example = f"{name} [{POINT_COLUMNS[name].shown}]"
        advice = headings.how_to_name([text for text in header.sheet.typed_header if text], example)
        raise InputError(f"has no column {name}{alternative}. {advice}")


def _needs(present: set[str], machine: Machine) -> Iterator[tuple[str, str]]:
    """Yield each column that is needed, and the words that a refusal adds to its name."""
    yield SUPPLY, ", the supply temperature"
    source = "the outdoor air" if machine.has_air_source else "the brine or water from the source"
    yield SOURCE, f', {source}; a constant will do, as in --input "{SOURCE}=5 degC"'
    if not {RETURN, FLOW} <= present:
        yield HEAT, f", nor both {RETURN} and {FLOW}, which would give the heat"
    for port in ("desuperheater", "subcooler"):
        if f"{port}.m_flow" in present:
            yield f"{port}.T_in", f", although {port}.m_flow is given"


def _has(machine: Machine, name: str) -> bool:
    port = name.rpartition(".")[0]
    if port in PORTS and not machine.has_port(port):
        return False
    # Even a fan's flow can give the heat, and the real unit may cool although the machine cannot.
    return name in (FLOW, "mode") or machine.has(name)


def _feed(heading: str) -> str:
    """Return a heading as it is compared, without the "tag:" that emoncms puts before a feed."""
    return headings.bare_name(headings.name_and_unit(heading)[0].rpartition(":")[2])


def _rename_usual_headings(sheet: Sheet, machine: Machine) -> None:
    """Give our names to the usual headings, unless another column has that name already."""
    for feed, (name, _) in _BY_BARE_NAME.items():
        is_taken = any(map(headings.recogniser([name]), sheet.header))
        # The outdoor air is logged beside a ground source too, but it is not what enters there.
        if is_taken or (name == SOURCE and not machine.has_air_source):
            continue
        places = [place for place, cell in enumerate(sheet.header) if _feed(cell) == feed]
        if len(places) > 1:
            both = headings.listed([sheet.typed_header[place] for place in places])
            raise InputError(
                f"line {sheet.header_line}: the columns {both} could each be {name}; choose one, "
                f'as in --column "{name}=HEADING"'
            )
        for place in places:
            unit = headings.name_and_unit(sheet.header[place])[1]
            sheet.header[place] = headings.with_unit(name, unit)


def _add_usual_units(header: Header) -> None:
    """Give each usual heading its usual unit, unless the file or the user states one."""
    sheet = header.sheet
    for name, place in header.places.items():
        usual = _BY_BARE_NAME.get(_feed(sheet.typed_header[place]))
        if usual is None or not usual.unit or _has_unit_by_option(header, name):
            continue
        # A meter's "kWh" does not say that it is a meter, so the usual unit is the fuller one.
        if header.units[name].lower() in ("", usual.unit.lower().removesuffix(" meter")):
            sheet.header[place] = headings.with_unit(name, usual.unit)


def _has_unit_by_option(header: Header, name: str) -> bool:
    is_name = headings.recogniser([name])
    ours = (text for text, _ in header.file.options.columns if is_name(text))
    return any(headings.name_and_unit(text)[1] for text in ours)
