"""Whole plants from design data, against the monitored systems and docs/validation.md."""

import functools

import numpy as np
import pandas as pd
import pytest

import fleet
import fleet_plants
from fleet_plants import errors
from support import ROOT, as_claimed

METHODS = "plant", "carnot", "scop", "hplib"  # in the order of the page's columns
FORMAT_1 = {"tank.usual_coil": False, "tank.pipe_UA_loss": 0, "heating.degree_minutes": 60}
PAGE = (ROOT / "docs" / "validation.md").read_text("utf-8")

all_systems = functools.cache(fleet_plants.predictions)


def check(row, figures):
    print(f"{row}: {', '.join(f'{figure:.1%}' for figure in figures)}")
    assert figures == as_claimed(row, len(figures))


def bias_and_error(table, methods, part):
    found = [errors(table, method, part) for method in methods]
    return [figure for one in found for figure in (one.mean(), one.abs().mean())]


def test_dirty_design_data_are_mended():
    designs, systems = fleet_plants.designs(), fleet.systems()
    assert designs.notna().all(axis=None)
    assert designs["design_load"].between(1, 25).all()
    in_watts = systems["heat_loss"][systems["heat_loss"] > 1000]
    assert designs["design_load"][in_watts.index].tolist() == pytest.approx(list(in_watts / 1000))


@pytest.mark.slow
def test_a_sample_of_teaching_systems():
    """One certificate needs one fit and one kernel. The limits are those of the whole fleet."""
    systems = fleet.systems().query("teaches and certificate == 'VWL 75/6 A 230V'")
    table = fleet_plants.predictions(systems.index[::3])
    assert len(table) >= 10
    assert abs(errors(table, "plant").mean()) < 0.04
    assert (table["plant_hot_water"] < table["plant_space_heating"]).mean() > 0.9
    assert abs(errors(table, "plant", "_starts").median()) < 0.3


@pytest.mark.validation
@pytest.mark.long
def test_the_judged_systems():
    table = all_systems().query("not teaches")
    assert (len(table), table["measured_hot_water"].count()) == (109, 59)
    misses = [(table[method] - table["measured"]).abs() for method in METHODS]
    of_spf = bias_and_error(table, METHODS, "")
    check("Bias of the plant's SPF", of_spf[::2])
    check("Mean error of the plant's SPF", of_spf[1::2])
    check("Share of the SPFs within", [(miss <= 0.7).mean() for miss in misses])
    bands = [miss.quantile(0.9) for miss in misses]
    assert "| **±{:.2f}** | ±{:.2f} | ±{:.2f} | ±{:.2f} |".format(*bands) in PAGE
    by_use = "plant", "carnot", "hplib"
    check("SPF of space heating: bias", bias_and_error(table, by_use, "_space_heating"))
    check("SPF of hot water: bias", bias_and_error(table, by_use, "_hot_water"))
    check("Starts a year: bias", bias_and_error(table, ["plant"], "_starts"))

    mean = all_systems().query("teaches")["measured"].mean()
    band = (table["measured"] - mean).abs().quantile(0.9)
    assert f"mean SPF of {mean:.2f}, with ±{band:.2f}" in PAGE

    every = all_systems()
    data = fleet_plants.designs().drop(columns="certificate").assign(constant=1).astype(float)
    slopes, *_ = np.linalg.lstsq(data[every["teaches"]], every.query("teaches")["measured"])
    band = (data @ slopes - table["measured"]).abs().quantile(0.9)
    assert f"all these data gives ±{band:.2f}" in PAGE


@pytest.mark.validation
@pytest.mark.long
def test_what_the_defaults_of_format_2_change():
    new = all_systems().query("teaches").dropna(subset="measured_hot_water")
    rows = [fleet_plants.by_plant(number, FORMAT_1) for number in new.index]
    old = pd.DataFrame(rows, index=new.index).join(fleet_plants.measured())
    for version, table in ((1, old), (2, new)):
        parts = "", "_space_heating", "_hot_water", "_starts"
        biases = [errors(table, "plant", part).mean() for part in parts]
        check(f"With the defaults of format {version}", biases)
