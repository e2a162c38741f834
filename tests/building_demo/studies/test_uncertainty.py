"""The intervals of a result: against exact solutions, and at the edges of what can be sampled."""

import functools
import json
import os
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from building_demo import Simulation, load_plant, simulate, with_uncertainty
from building_demo.plant_file import EXAMPLES
from building_demo.results.uncertainty import Interval
from building_demo.simulation import designed
from building_demo.studies import runner
from building_demo.studies.uncertainty import changes, drivers, sampling, sources
from building_demo.studies.uncertainty.fair_saving import at_stated_comfort
from heatpump_component import HeatPumpWarning, InputError, RunError
from heatpump_component.calibration import Calibration
from heatpump_component.core.io.documents import bundled_names
from support import ROOT, cells, quietly

PAGE = (ROOT / "docs" / "uncertainty.md").read_text("utf-8")


@functools.cache
def run(plant="house", days=3, **options):
    return quietly(simulate, load_plant(plant), days=days, engine="direct", **options)


def only(**spreads):
    return dict.fromkeys(sources.NAMES, 0) | spreads


def sampled(result, samples, **options):
    return quietly(with_uncertainty, result, samples, **options).uncertainty


def unknowns(plant, **spreads):
    found = sources.unknowns_of(plant, spreads)
    return {unknown.name: unknown for unknown in found}


@pytest.fixture
def in_this_process(monkeypatch):
    """Starting workers takes longer than these few days do."""
    from concurrent.futures import ThreadPoolExecutor

    monkeypatch.setattr(runner, "local_workers", lambda _: ThreadPoolExecutor(1))


pytestmark = pytest.mark.usefixtures("in_this_process")


def test_the_pumps_alone_give_the_exact_interval():
    """The loops' pumps warm nothing, so the electricity is linear in their lognormal factor."""
    result = run("air-source-house", baseline=False)
    energy = result.energy_kWh
    found = sampled(result, 10, spreads=only(pumps=0.3))
    factors = np.exp(0.3 * norm.ppf([0.05, 0.95]))
    exact = energy.electricity + (factors - 1) * energy.other_pumps
    p5, _, p95 = found.intervals["energy_kWh.electricity"]
    assert [p5, p95] == pytest.approx(exact, rel=1e-9)
    assert [source.name for source in found.sources] == ["pumps"]
    assert "gain" not in found.intervals


def test_plant_and_baseline_share_each_sample():
    """The field moves both SPFs alike. Sampled apart, their ratio would scatter more than each."""
    found = sampled(run(), 10, spreads=only(field=0.1))
    spf, gain = found.intervals["spf.system"], found.intervals["gain"]
    assert spf.p95 / spf.p5 > 1.25
    assert gain.p95 - gain.p5 < 0.02
    assert gain.p50 == pytest.approx(run().gain, abs=0.005)


def test_the_summary_has_intervals_drivers_and_sources():
    result = run()
    with pytest.warns(HeatPumpWarning) as caught:
        summary = json.loads(json.dumps(with_uncertainty(result, 20).summary(), allow_nan=False))
    assert "20 sampled years give only rough intervals. Take 30" in str(caught[0].message)
    found = summary.pop("uncertainty")
    assert summary == json.loads(json.dumps(result.summary()))
    for ends, stated in (
        (found["spf"]["system"], summary["spf"]["system"]),
        (found["gain"], summary["gain"]),
        (found["energy_kWh"]["electricity"], summary["energy_kWh"]["electricity"]),
        (found["economics"]["annual_cost"], summary["economics"]["annual_cost"]),
    ):
        assert ends == sorted(ends)
        assert ends[0] < stated < ends[2]
    assert found["drivers"]["spf"]["system"][0]["name"] == "field"
    assert found["drivers"]["economics"]["payback_year"]
    assert "defrosts" not in [source["name"] for source in found["sources"]]


def test_one_seed_gives_all_plants_the_same_draws():
    def table(plant, **options):
        spreads = only(draws=0.3, ground=0.1, defrosts=0.1)
        return sampled(run(plant, baseline=False), 4, spreads=spreads, **options).table

    brine, air = table("house"), table("air-source-house")
    assert brine["draws"].tolist() == air["draws"].tolist()
    assert ("ground" in brine, "ground" in air, "defrosts" in air) == (True, False, True)
    assert table("house").equals(brine)
    assert table("house", seed=2)["draws"].tolist() != brine["draws"].tolist()


@pytest.mark.parametrize("name", bundled_names(EXAMPLES))
def test_every_example_gives_possible_plants(name):
    plant = quietly(load_plant, name)
    plant = quietly(designed, plant)
    of_plant = list(unknowns(plant).values())
    for draw in sampling.draws(sources.NAMES, 4, seed=1).to_dict("records"):
        own = {unknown.name: draw[unknown.name] for unknown in of_plant}
        other, taken = sampling.sampled_plant(plant, of_plant, own)
        assert taken == own
        assert other != plant


@pytest.mark.parametrize(
    ("name", "plant", "figure", "sign"),
    [
        ("fit", "house", "spf.H1", 1),
        ("field", "house", "spf.H1", -1),
        ("supply_temperature", "house", "spf.space_heating", -1),
        ("demand", "house", "energy_kWh.space_heating", 1),
        ("draws", "house", "energy_kWh.hot_water", 1),
        ("losses", "house", "energy_kWh.tank_loss", 1),
        ("start_up", "house", "spf.H1", -1),
        ("ground", "house", "spf.H1", 1),
        ("source", "house", "spf.H1", 1),
        ("mains", "house", "energy_kWh.subcooler", -1),
        ("extra_exchangers", "house", "energy_kWh.desuperheater", 1),
        ("coils", "air-source-house", "spf.hot_water", 1),
        ("defrosts", "air-source-house", "spf.H2", 1),
    ],
)
def test_each_source_acts_the_way_that_physics_says(name, plant, figure, sign):
    stated = load_plant(plant)
    section, key = figure.split(".")
    runs = [unknowns(stated)[name].applied(stated, z) for z in (-2, 2)]
    results = [quietly(simulate, one, days=10, engine="direct", baseline=False) for one in runs]
    low, high = (getattr(result, section)[key] for result in results)
    assert sign * (high / low - 1) > 0.005


def test_a_draw_of_zero_gives_the_stated_result():
    """Some changes spell out a number that was left out, which must be the one that was used."""
    stated = run("air-source-house", baseline=False)
    plant = stated.plant
    for unknown in unknowns(plant).values():
        plant = unknown.applied(plant, 0.0)
    again = quietly(simulate, plant, days=3, engine="direct", baseline=False)
    assert again.energy_kWh.tolist() == pytest.approx(stated.energy_kWh.tolist(), abs=1e-6)


def test_a_better_machine_than_its_data_makes_no_heat_from_nothing():
    plant = load_plant("house", {"machine.calibration.field_allowance": 0.06})
    worse, better = (changes.field_electricity(plant, f).machine for f in (1.1, 0.8))
    assert worse.field_allowance == pytest.approx(1.06 * 1.1 - 1)
    assert worse.compressor == plant.machine.compressor
    assert better.field_allowance == 0


@pytest.mark.parametrize("name", ["house", "air-source-house"])
def test_the_field_acts_as_strongly_either_way(name):
    """One way is the allowance, and the other the compressor's efficiency."""
    plants = [changes.field_electricity(load_plant(name), factor) for factor in (1 / 1.2, 1, 1.2)]
    results = [quietly(simulate, one, days=10, engine="direct", baseline=False) for one in plants]
    better, stated, worse = np.log([result.spf.H2 for result in results])
    assert better - stated == pytest.approx(stated - worse, rel=0.15)


def test_better_exchangers_cost_no_more():
    stated = run()
    plant = changes.extra_exchangers(stated.plant, 1.5)
    investment = replace(stated, plant=plant).economics["investment"]
    assert investment == pytest.approx(stated.economics["investment"])


def test_an_impossible_draw_shrinks_and_is_told():
    plant = load_plant("house")
    other, taken = sampling.sampled_plant(plant, [unknowns(plant, fit=0.5)["fit"]], {"fit": 2.0})
    other.check()
    assert 0 < taken["fit"] < 2
    with pytest.raises(InputError, match="isentropic_efficiency"):
        changes.efficiency(plant, np.exp(0.5 * (taken["fit"] + 0.2))).check()
    cautions = sampled(run(baseline=False), 6, spreads=only(fit=0.4)).cautions
    assert any("gave an impossible plant" in caution for caution in cautions)


@pytest.mark.parametrize(("COP_error", "spread"), [(0.07, 0.07), (0.001, 0.02)])
def test_a_fitted_machine_brings_its_own_spread(COP_error, spread):
    plant = load_plant("house")
    fit = Calibration(source="a table", COP_error=COP_error)
    fitted = replace(plant, machine=replace(plant.machine, calibration=fit))
    assert unknowns(fitted)["fit"].spread == spread


def test_a_bill_tells_the_demand_better_and_is_not_met_again_in_each_sample():
    result = run("client-house", days=10, baseline=False)
    assert unknowns(result.plant)["demand"].spread < unknowns(run().plant)["demand"].spread
    p5, _, p95 = sampled(result, 4, spreads=only(demand=0.1)).intervals["energy_kWh.electricity"]
    assert p95 / p5 > 1.1


def test_unmet_heat_is_no_saving():
    prices = load_plant("house").economics
    stated = {
        f"{side}energy_kWh.unmet_{use}": 0.0
        for side in ("", "baseline.")
        for use in ("space_heating", "hot_water")
    }
    row = stated | {
        "days": 73,
        "baseline.energy_kWh.unmet_hot_water": 200.0,
        "economics.alternative.cost_per_MWh": 70.0,
        "economics.annual_saving": -20.0,
        "economics.extra_investment": 45.0,
    }
    fair = at_stated_comfort(row, stated, prices)
    assert fair["economics.annual_saving"] == pytest.approx(-20 + 5 * 200 * 0.07)
    assert fair["economics.payback_year"] == 1
    assert at_stated_comfort(row, row, prices)["economics.annual_saving"] == -20
    assert at_stated_comfort(row, stated, replace(prices, against="boiler")) == row


@pytest.mark.parametrize("failing", [1, 3])
def test_failed_samples_are_told_or_end_the_run(failing, monkeypatch):
    run_case, calls = runner.run_case, iter(range(12))
    monkeypatch.setattr(
        runner,
        "run_case",
        lambda c: {"error": "it froze"} if next(calls) < failing else run_case(c),
    )
    if failing > 1:
        with pytest.raises(RunError, match=r"3 of 12 sampled years failed.*it froze"):
            sampled(run(), 12)
    else:
        found = sampled(run(), 12)
        assert (found.samples, found.table.index[0]) == (11, 1)
        assert "1 of the sampled years failed" in found.cautions[0]
        assert "too few to rank" in found.cautions[1]
        assert found.drivers["spf.system"] == ()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"samples": 1}, "uncertainty is 1; expected a number of sampled years from 2 to 10,000"),
        ({"samples": 10**9}, "from 2 to 10,000"),
        ({"samples": 2.5}, "uncertainty is 2.5"),
        ({"seed": -1}, "seed is -1"),
        ({"workers": 0}, "workers is 0"),
        ({"spreads": {"demnd": 0.1}}, 'Did you mean "demand"'),
        ({"spreads": {"demand": 10}}, "0 to 1, as a share"),
        ({"spreads": {"mains": float("nan")}}, "0 to 10 K"),
        ({"spreads": only()}, "at least one source"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        with_uncertainty(run(), **arguments)


def test_a_run_that_cannot_be_repeated_is_refused():
    with pytest.raises(InputError, match="result is a Plant"):
        with_uncertainty(load_plant("house"))
    with pytest.raises(InputError, match="a controller in Python"):
        with_uncertainty(replace(run(), is_overridden=True))
    stepped = quietly(Simulation, load_plant("house"))
    stepped.advance(6 * 3600)
    with pytest.raises(InputError, match=r"0\.25 days; expected whole days"):
        with_uncertainty(quietly(stepped.result))


WEIGHTS = pd.Series([8, 4, 3, 3, 2, 1, 1, 1], sources.NAMES[:8])  # about those of an SPF


def test_the_shares_are_those_of_a_known_sum():
    draws = sampling.draws(sources.NAMES, 100, seed=1)[WEIGHTS.index]
    noise = np.random.default_rng(1).normal(0, 2, len(draws))
    exact = WEIGHTS**2 / (np.sum(WEIGHTS**2) + 2**2)
    found = drivers.shares(draws, draws @ WEIGHTS + noise)
    assert found[exact.index].tolist() == pytest.approx(exact.tolist(), abs=0.03)
    assert found.is_monotonic_decreasing
    assert drivers.shares(draws, pd.Series(0.0, draws.index)).empty


@pytest.mark.parametrize("samples", [30, 100, 400])
def test_the_ends_are_as_sure_as_the_page_says(samples):
    """A sum of normal draws is normal, so its percentiles are known."""
    exact = norm.ppf(0.95) * np.linalg.norm(WEIGHTS)
    ends = []
    for seed in range(200):
        found = Interval.of(sampling.draws(sources.NAMES, samples, seed)[WEIGHTS.index] @ WEIGHTS)
        ends += [-found.p5 / exact, found.p95 / exact]
    claimed = [float(cell.split()[0]) / 100 for cell in cells(PAGE, str(samples))[:2]]
    assert [np.std(ends), 1 - np.mean(ends)] == pytest.approx(claimed, abs=0.007)


def test_few_draws_hardly_correlate():
    """By chance, the largest of these 105 correlations would be about 0.5."""
    draws = sampling.draws(sources.NAMES, 30, seed=1)
    assert np.abs(draws.corr() - np.eye(draws.shape[1])).max(axis=None) < 0.15
    strata = norm.ppf((np.arange(30) + 0.5) / 30)
    assert np.sort(draws, axis=0).T == pytest.approx(np.tile(strata, (draws.shape[1], 1)))


def test_the_page_lists_each_source_with_its_spread():
    for unknown in sources._UNKNOWNS:
        assert unknown.described().spread in cells(PAGE, f"`{unknown.name}`")[1].replace(
            "\N{MINUS SIGN}", "-"
        )


@pytest.mark.slow
def test_a_cluster_gives_the_same_table():
    distributed = (import_module if os.environ.get("CI") else pytest.importorskip)("distributed")
    on_loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **on_loopback) as cluster:
        found = sampled(run(), 4, scheduler=cluster.scheduler_address)
    assert found.table.equals(sampled(run(), 4).table)
