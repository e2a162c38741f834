"""The words with which makers label their tables, in English and German.

Each phrase states some *facts*, which are values by key. `table_labels` finds the phrases in a
cell. They are spelled here in lower case, without umlauts, and with a space for any punctuation.

Words that makers use in more than one sense are left out on purpose. "EWT" is the source of a
ground-source unit but the return of an air-source one, and "Leistung" may be heat or power.
"IP" may be the input power or the class of protection, and "pe" a power or a pressure.
"""

from enum import Enum
from typing import Any, TypeAlias


class Level(Enum):
    """How hard an inverter runs, in a table that does not state its speed."""

    LEAST = "least"
    PART = "part"
    """Any level between the least and the others, such as "medium" or "50 %"."""
    NOMINAL = "nominal"
    GREATEST = "greatest"


Facts: TypeAlias = dict[str, Any]
"""SI values by the names of `rating.points.POINT_COLUMNS`, and values of the keys below."""

T_SOURCE = "evaporator.T_in"
T_SUPPLY = "condenser.T_out"
T_RETURN = "condenser.T_in"
HEAT = "condenser.Q_flow"
POWER = "P_el"
COP = "COP"
SPEED = "speed"  # a share of the rated speed

FREQUENCY = "frequency"  # a speed as a number and its unit, such as (120, "rps")
LEVEL = "level"  # a `Level`, or a load in per cent
DEFROST = "defrost_included"  # true or false
MEDIUM = "source"  # "air", "brine" or "water"
COOLING_CAPACITY = "cooling capacity"  # recognised only so that it is not taken for heat
WET_BULB = "wet bulb"  # recognised only so that it is not taken for the air's temperature
IS_COOLING = "cooling"  # true or false
IS_BARE_POWER = "bare power"  # "power" alone is electric only in a table that also gives heat
IS_BARE_W = "bare W"  # "W10" alone is the heated water, unless a warmer W stands with it

CONDITION = "condition"  # the key of the numbers under a label, if they say how the unit is run
QUANTITY = "quantity"  # the key of the numbers under a label, if they are results
POWER_UNIT = "unit of power"
TEMPERATURE_UNIT = "unit of temperature"
SPEED_UNIT = "unit of speed"

TEMPERATURES = (T_SOURCE, T_SUPPLY, T_RETURN)
CONDITIONS = (*TEMPERATURES, SPEED, LEVEL, DEFROST)

_SYNONYMS: list[tuple[Facts, str]] = [
    (
        {CONDITION: T_SOURCE, MEDIUM: "air"},
        "air, outdoor, outside, ambient, external, air inlet, inlet air, entering air, oat, "
        "ta, tair, tamb, t amb, toutdoor, aussen, aussenluft, luft, lufteintritt, umgebung",
    ),
    (
        {CONDITION: T_SOURCE, MEDIUM: "brine"},
        "brine, brine inlet, entering brine, incoming brine, sole, soleeintritt, sole eintritt",
    ),
    ({CONDITION: T_SOURCE, MEDIUM: "water"}, "groundwater, ground water, grundwasser"),
    (
        {CONDITION: T_SOURCE},
        "source, heat source, source inlet, entering source, source water, evaporator inlet, "
        "quelle, quellen, warmequelle, warmequellen, quelleneintritt",
    ),
    (
        {CONDITION: T_SUPPLY},
        "flow, supply, water, leaving water, water outlet, outlet water, water out, lwt, lwc, "
        "sink, sink outlet, condenser outlet, tw, tflow, vorlauf, vl, heizwasser, "
        "heizungsvorlauf, wasseraustritt",
    ),
    ({CONDITION: T_RETURN}, "return, return water, water return, condenser inlet, rucklauf, rl"),
    (
        {CONDITION: SPEED},
        "speed, compressor speed, frequency, compressor frequency, "
        "drehzahl, verdichterdrehzahl, frequenz, verdichterfrequenz",
    ),
    ({CONDITION: LEVEL}, "level, load, load level, capacity level, stufe, leistungsstufe, last"),
    ({CONDITION: WET_BULB}, "wb, wet bulb, °cwb, °fwb, feuchtkugel"),
    ({CONDITION: DEFROST}, "defrost included, includes defrost"),
    ({QUANTITY: HEAT}, "capacity, tc, output, power output, output power"),
    (
        {QUANTITY: HEAT, IS_COOLING: False},
        "heat, heating capacity, heating output, heating power, heat power, thermal power, "
        "thermal output, hc, qh, q h, pth, p th, heizleistung, warmeleistung",
    ),
    (
        {QUANTITY: POWER},
        "input, power input, input power, electric power, electrical power, consumption, "
        "power consumption, pi, leistungsaufnahme, aufnahmeleistung, "
        "elektrische leistung, elektr leistung, el leistung",
    ),
    ({QUANTITY: POWER, IS_BARE_POWER: True}, "power"),
    ({QUANTITY: COP}, "coefficient of performance, leistungszahl"),
    (
        {QUANTITY: COOLING_CAPACITY},
        "cooling capacity, cooling output, cooling power, refrigerating capacity, "
        "refrigeration capacity, evaporator capacity, extraction capacity, "
        "kalteleistung, kuhlleistung, entzugsleistung",
    ),
    ({LEVEL: Level.LEAST}, "min, minimum, minimal, least, lowest, minimale, minimaler, mindest"),
    (
        {LEVEL: Level.PART},
        "mid, middle, medium, intermediate, part, partial, mittel, mittlere, teillast",
    ),
    ({LEVEL: Level.NOMINAL}, "nom, nominal, rated, nenn, nominale"),
    (
        {LEVEL: Level.GREATEST},
        "max, maximum, maximal, greatest, highest, full, maximale, maximaler, voll, volllast",
    ),
    (
        {DEFROST: True},
        "integrated, with defrost, including defrost, incl defrost, integriert, mit abtauung",
    ),
    (
        {DEFROST: False},
        "peak, without defrost, excluding defrost, excl defrost, no defrost, ohne abtauung",
    ),
    ({IS_COOLING: False}, "heating, heizen, heizbetrieb"),
    ({IS_COOLING: True}, "cooling, kuhlen, kuhlung, kuhlbetrieb"),
    ({POWER_UNIT: "W"}, "w, watt"),
    ({POWER_UNIT: "kW"}, "kw, k w"),
    ({POWER_UNIT: "MW"}, "mw, m w"),
    ({POWER_UNIT: "Btu/h"}, "btu/h, btu/hr, btuh"),
    ({POWER_UNIT: "kBtu/h"}, "kbtu/h, mbh"),
    ({TEMPERATURE_UNIT: "degC"}, "°c, c, degc, deg c, °cdb, celsius"),
    ({TEMPERATURE_UNIT: "degF"}, "°f, f, degf, deg f, °fdb, fahrenheit"),
    ({TEMPERATURE_UNIT: "K"}, "k"),
    ({SPEED_UNIT: "rps"}, "rps, 1/s, u/s"),
    ({SPEED_UNIT: "Hz"}, "hz"),
    ({SPEED_UNIT: "rpm"}, "rpm, 1/min, u/min, min-1"),
    ({SPEED_UNIT: "%"}, "%, percent, pct"),
    (
        {},  # words that change nothing
        "t, temp, temperature, temperatures, temperatur, db, dry bulb, at, in, of, for, to, bei, "
        "nach, according, acc, total, electric, electrical, el, elektr, elektrische, ε, w/w, "
        "kw/kw, heat pump, mode, value, values, wert, unit, units, einheit, quantity, parameter, "
        "point, operating point, test point, condition, conditions, betriebspunkt, "
        "performance, data, leistungsdaten",
    ),
]

PHRASES = {phrase: facts for facts, phrases in _SYNONYMS for phrase in phrases.split(", ")}
"""The facts that each phrase states."""

MEDIUM_OF_LETTER = {"a": "air", "l": "air", "b": "brine", "s": "brine", "w": "water"}
"""The letters of a notation such as A7/W35. L and S are the German Luft and Sole."""

ANSWERS = {
    **dict.fromkeys(("1", "yes", "y", "true", "ja", "wahr"), True),
    **dict.fromkeys(("0", "no", "n", "false", "nein", "falsch"), False),
}
