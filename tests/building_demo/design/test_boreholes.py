"""Sized boreholes, against pygfunction's own calculation and against a run of 25 years."""

import functools
from dataclasses import replace

import numpy as np
import pygfunction as gt
import pytest
from scipy.optimize import brentq
from scipy.signal import fftconvolve

from building_demo import load_plant, simulate
from building_demo.design.boreholes import GroundLoad
from building_demo.parts.ground import Ground
from building_demo.simulation.designing import designed, ground_loads
from heatpump_component import InputError
from heatpump_component.properties import secondary_fluid
from support import ROOT, cells, kelvin, quietly

AUTO = {"ground.borehole_length": "auto"}
CASES = {
    "`client-house`": ("client-house", {}),
    "`house`": ("house", AUTO),
    "`flats`": ("flats", AUTO),
    "`flats`, in a denser field": ("flats", AUTO | {"ground.rows": 4, "ground.columns": 4}),
}
# The share of glycol in each brine, as pygfunction names it.
BRINES = {"MPG-30%": ("MPG", 30), "MEG-30%": ("MEG", 30)}


def g_function(ground, length, times, boundary="UBWT"):
    """pygfunction's default has one wall temperature. "UHTR" has one heat flow a metre, as ours."""
    field = gt.borefield.Borefield.rectangle_field(
        *(ground.rows, ground.columns, ground.spacing, ground.spacing),
        *(length, 1.5, ground.borehole_diameter / 2),
    )
    diffusivity = ground.conductivity / ground.volumetric_heat_capacity
    return gt.gfunction.gFunction(field, diffusivity, time=times, boundary_condition=boundary).gFunc


def resistance(ground, length, brine):
    fluid, m_flow = gt.media.Fluid(*BRINES[brine], T=0), ground.m_flow / ground.count
    r_b, r_out = ground.borehole_diameter / 2, ground.pipe_diameter / 2
    r_in = r_out * 9 / 11
    h = gt.pipes.convective_heat_transfer_coefficient_circular_pipe(
        m_flow, r_in, fluid.mu, fluid.rho, fluid.k, fluid.cp, 1.5e-6
    )
    R_wall = gt.pipes.conduction_thermal_resistance_circular_pipe(r_in, r_out, 0.4)
    pipe = gt.pipes.SingleUTube(
        *([(-r_b / 2, 0), (r_b / 2, 0)], r_in, r_out),
        gt.boreholes.Borehole(length, 1.5, r_b, 0, 0),
        *(ground.conductivity, ground.grout_conductivity, R_wall + 1 / (2 * np.pi * r_in * h)),
    )
    return pipe.effective_borehole_thermal_resistance(m_flow, fluid.cp)


def coldest_by_pygfunction(ground, length, brine, year_of_loads, boundary):
    """Step through every hour of all years, with the load aggregation of Claesson and Javed."""
    loads = np.tile(year_of_loads, ground.design_years) / (length * ground.count)
    aggregation = gt.load_aggregation.ClaessonJaved(3600.0, 3600.0 * len(loads))
    g = g_function(ground, length, aggregation.get_times_for_simulation(), boundary)
    aggregation.initialize(g / (2 * np.pi * ground.conductivity))
    drops = np.empty_like(loads)
    for hour, load in enumerate(loads):
        aggregation.next_time_step(3600.0 * (hour + 1))
        aggregation.set_current_load(load)
        drops[hour] = aggregation.temporal_superposition()
    return ground.temperature - np.max(drops + loads * resistance(ground, length, brine))


@functools.cache
def year_of(case):
    return quietly(simulate, load_plant(*CASES[case]), engine="direct", baseline=False)


def documented(row):
    text = (ROOT / "docs" / "design.md").read_text("utf-8")
    return [cell.replace("\N{MINUS SIGN}", "-") for cell in cells(text, row)]


@pytest.mark.validation
@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_the_length_against_pygfunction(case):
    result = year_of(case)
    ground, brine = result.plant.ground, result.plant.machine.evaporator.fluid

    def margin(length, boundary):
        coldest = coldest_by_pygfunction(ground, length, brine, ground_loads(result), boundary)
        return coldest - ground.min_brine_temperature

    ours = ground.borehole_length
    theirs = [brentq(margin, 0.8 * ours, 1.2 * ours, (b,), xtol=0.1) for b in ("UHTR", "UBWT")]
    found = " | ".join(f"{length:.1f} m ({100 * (ours / length - 1):+.1f} %)" for length in theirs)
    print(f"| {case} | {ground.rows} x {ground.columns} | {ours:g} m | {found} |")
    assert ours == pytest.approx(theirs[0], rel=0.05)
    # The two conditions part ways as a field grows, which the manual's last row is there to show.
    assert theirs[1] < ours < (1.05 if ground.count <= 6 else np.inf) * theirs[1]
    in_docs = [float(cell.split()[0]) for cell in documented(case)[1:]]
    assert in_docs == pytest.approx([ours, *theirs], rel=0.02)  # a year's peak hour is not smooth


@pytest.mark.validation
@pytest.mark.long
def test_the_brine_through_25_simulated_years():
    plant = year_of("`client-house`").plant
    result = quietly(simulate, plant, years=25, engine="direct", baseline=False)
    brine = result.series["ground.T_brine [degC]"]
    first, last = brine.iloc[:8760].min(), brine.iloc[-8760:].min()
    print(f"coldest brine: {first:.2f} degC in year 1, {last:.2f} degC in year 25")
    assert -1.5 < brine.min() < -0.5
    in_docs = [float(cell.split()[0]) for cell in documented("Coldest brine")]
    assert in_docs == pytest.approx([first, last], abs=0.25)


@pytest.mark.parametrize(("rows", "columns", "mean"), [(1, 1, 1.0), (1, 2, 1.0), (1, 1, -0.2)])
def test_all_years_from_one_against_superposition(rows, columns, mean):
    """Each hour's change of load is superposed exactly. A net gain makes year 1 the coldest."""
    hours = np.arange(8760)
    year = 2000 * rows * columns * (mean + np.cos(2 * np.pi * hours / 8760) + (hours % 24 < 6) / 2)
    ground = Ground(rows=rows, columns=columns, borehole_resistance=0.1)
    loads = np.tile(year, 25) / ground.total_length
    times = np.geomspace(3600, 3600 * len(loads), 40)
    g = np.interp(
        np.log(3600 * np.arange(1, len(loads) + 1)), np.log(times), g_function(ground, 120, times)
    )
    at_wall = fftconvolve(np.diff(loads, prepend=0), g)[: len(loads)] / (2 * np.pi * 2.4)
    coldest = GroundLoad(year).coldest_brine(ground, secondary_fluid("MEG-30%"))
    assert ground.temperature - coldest == pytest.approx(np.max(at_wall + 0.1 * loads), rel=0.01)


def test_a_field_grows_and_shrinks_to_usual_depths():
    brine, ground = secondary_fluid("MEG-30%"), Ground(borehole_resistance=0.1)
    load = GroundLoad(np.full(8760, 9000.0))
    single = load.field_needed(ground, brine, may_grow=False, may_shrink=False)
    field = load.field_needed(ground, brine, may_grow=True, may_shrink=False)
    assert single.borehole_length > 400
    assert 130 < field.borehole_length <= 200
    assert load.coldest_brine(field, brine) == pytest.approx(kelvin(-1.5), abs=0.02)
    crowded = replace(ground, rows=3, columns=3)
    assert load.field_needed(crowded, brine, may_grow=True, may_shrink=True).count == field.count
    with pytest.raises(InputError, match=r"over 1000 m .* expected more ground\.rows"):
        GroundLoad(np.full(8760, 3e4)).field_needed(ground, brine, may_grow=False, may_shrink=False)


@pytest.mark.slow
def test_too_deep_a_borehole_is_advice():
    plant = load_plant("house", AUTO | {"ground.min_brine_temperature": 4})
    result = quietly(simulate, plant, days=1, engine="direct", baseline=False)
    assert result.plant.ground.borehole_length > 200
    assert any("Plan at least 2 boreholes" in text for text in result.summary()["cautions"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"ground.min_brine_temperature": 12}, "less than ground.temperature"),
        ({"machine.evaporator.fluid": "water"}, "freezes at 0 degC"),
    ],
)
def test_limits_that_cannot_be_kept(settings, message):
    with pytest.raises(InputError, match=message):
        designed(load_plant("house", AUTO | settings))


def test_an_air_source_has_no_boreholes_to_size():
    plant = designed(load_plant("air-source-house", AUTO))
    assert (plant, plant.derivation.derived) == (load_plant("air-source-house"), ())
