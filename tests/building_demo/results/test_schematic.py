from xml.etree import ElementTree

import pytest

from building_demo import load_plant
from building_demo.results.schematic import schematic
from support import quietly

OPTIONAL = {
    *("air", "boreholes", "water", "desuperheater", "subcooler", "engine", "electric", "boiler"),
    *("valve", "taps", "coil", "preheat", "buffer", "circulation", "floor", "radiators", "pv"),
}

# For each plant: its settings, the parts that its file describes, and some of their labels.
PLANTS = [
    (
        "house",
        {},
        "boreholes desuperheater subcooler electric valve taps floor",
        ["120 m", "300 L", "50 °C", "6 kW", "supply 35 °C", "rooms 20 °C"],
    ),
    (
        "air-source-house",
        {"pv.peak_power": "7.5 kW", "backup.mode": "monovalent"},
        "air desuperheater valve taps coil floor pv",
        ["7.5 kW peak", "cooled to 24 °C", "with a coil"],
    ),
    (
        "flats",
        {"heating.curve_outdoor": [-12, 15], "heating.curve_supply": [37.5, 25]},
        "boreholes desuperheater subcooler electric valve taps preheat circulation floor",
        ["6 boreholes", "110 m each", "1,500 L", "600 L", "supply 37.5 °C"],
    ),
    (
        "retrofit",
        {},
        "boreholes desuperheater subcooler boiler valve taps coil buffer radiators",
        ["200 L", "10 kW", "supply 55 °C"],
    ),
    (
        "dairy",
        {},
        "water engine boiler valve buffer radiators",
        ["\N{MINUS SIGN}2 °C", "2,000 L", "not used"],
    ),
    ("split-flat", {}, "air electric taps", ["Indoor unit", "120 L"]),
]


@pytest.mark.parametrize(("name", "settings", "parts", "labels"), PLANTS)
def test_it_shows_the_parts_of_this_plant_and_no_others(name, settings, parts, labels):
    drawing = ElementTree.fromstring(schematic(quietly(load_plant, name, settings)))
    classes = {word for element in drawing.iter() for word in element.get("class", "").split()}
    assert classes & OPTIONAL == set(parts.split())
    assert set(labels) <= {" ".join(text.split()) for text in drawing.itertext()}
