"""A declared quantity reads numbers and units as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatpump_component import InputError, load_machine
from heatpump_component.core.io.tables import read_table
from heatpump_component.core.schema.declarations import Quantity
from support import kelvin


def read(text, unit, **details):
    return Quantity(unit=unit, shown=unit, about="", **details).read(text)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("4,5 kW", "W", 4500),
        ("1 500 W/K", "W/K", 1500),
        ("1\u202f500,5 W/K", "W/K", 1500.5),
        ("1.500,5 W", "W", 1500.5),
        ("1,500.5 W", "W", 1500.5),
        ("0,008 kg/s", "kg/s", 0.008),
        ("4 m³/h", "m3/s", 4 / 3600),
        ("12 l/min", "m3/s", 2e-4),
        ("1450 rpm", "1/s", 1450 / 60),
        ("131 °F", "K", kelvin(55)),
        ("\u22125°C", "K", kelvin(-5)),
        ("2.1 W/mK", "W/(m.K)", 2.1),
        ("2.2 MJ/m³K", "J/(m3.K)", 2.2e6),
        ("900 kg/h", "kg/s", 0.25),
        ("1.5e3W/K", "W/K", 1500),
        ("5 %", "1", 0.05),
        # The factors of US units are those of NIST Special Publication 811, appendix B.
        ("1.387 Btu/(h.ft.F)", "W/(m.K)", 1.387 * 1.730735),
        ("1 BTU/hr-ft-°F", "W/(m.K)", 1.730735),
        ("1 Btu/hr-ft-F", "W/(m.K)", 1.730735),
        ("1 Btu/h ft2 F", "W/(m2.K)", 5.678263),
        ("36 MBH", "W", 36_000 * 0.2930711),
        ("1 BTUH", "W", 0.2930711),
        ("3 ton", "W", 3 * 3516.853),
        ("1 ton", "kg", 907.1847),
        ("1 MMBtu", "J", 1.055056e9),
        ("100 psig", "Pa", 100 * 6894.757 + 101_325),
        ("100 psia", "Pa", 100 * 6894.757),
        ("2 barg", "Pa", 301_325),
        ("1 ft wc", "Pa", 2989.067),
        ("1 GPM", "m3/s", 6.309020e-5),
        ("1 cfm", "m3/s", 4.719474e-4),
        ("80 gal", "m3", 80 * 3.785412e-3),
    ],
)
def test_quantities_as_typed(text, unit, value):
    assert read(text, unit) == pytest.approx(value)


def test_a_pressure_drop_in_psig_is_a_difference():
    machine = load_machine(
        settings={"condenser.pressure_drop": "2 psig", "condenser.m_flow_rated": 1}
    )
    assert machine.condenser.pressure_drop == pytest.approx(2 * 6894.757)


def test_a_rounding_error_below_zero_is_zero(tmp_path):
    load = Quantity(unit="W", shown="kW", low=0, high=1e7, about="A load")
    (tmp_path / "t.csv").write_text("Q [W]\n-1e-12\n5\n")
    assert load.read("-1e-12 W") == 0
    assert read_table(tmp_path / "t.csv", {"Q": load}).columns["Q"].tolist() == [0, 5]
    with pytest.raises(InputError, match="expected 0 kW to"):
        load.read("-0.001 W")


def test_a_difference_has_no_offset():
    assert read("4 °C", "K", difference=True) == 4
    assert read("9 °F", "K", difference=True) == pytest.approx(5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,500 W/K", "ambiguous; write 1500 if the comma separates thousands, or else 1.5$"),
        ("1500 kg", "converts to W/K"),
        ("3 MBtu/h/F", "a thousand or a million"),
        ("1 50 W/K", "converts to W/K"),
        ("1.2.3", "expected a number"),
        ("nan", "expected a number"),
        ("1e999", "finite"),
        ("1 W**9**9**9", "converts to W/K"),
        ("1" * 200, "at most 100 characters"),
        (True, "expected"),
    ],
)
def test_unclear_quantities_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text, "W/K")


@given(st.text("0123456789.,' -+eE/*^()%°CFKWkmhs³_µ", max_size=14))
def test_any_text_gives_a_number_or_a_refusal(text):
    try:
        assert abs(read(f"1{text}", "W/K")) < float("inf")
    except InputError as error:
        message = str(error)
    else:
        return
    assert "\n" not in message
