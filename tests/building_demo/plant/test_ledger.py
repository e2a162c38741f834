"""One more line in the ledger reaches every place where energy is counted or shown."""

import json

import pandas as pd
import pytest

from building_demo import load_plant, simulate, write_results
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import ledger, wiring
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.flows import Boundary, Carrier, Flow, Use
from building_demo.plant.machine_signals import MachineSignals
from building_demo.results.plots import heaters
from heatpump_cli.summary import print_summary
from heatpump_component import Outputs
from support import quietly

LAMP = 40.0  # W


def add_lamp(monkeypatch, **source):
    lamp = Flow(
        "pilot_lamp", Carrier.ELECTRICITY, Use.BOUGHT, Boundary.H4, label="pilot light", **source
    )
    monkeypatch.setattr(ledger, "LEDGER", (*ledger.LEDGER, lamp))


def run():
    return quietly(simulate, load_plant("house"), days=2, engine="direct", baseline=False)


def test_names_are_unique_and_each_part_has_its_consumer():
    names = [flow.name for flow in ledger.flows()]
    assert len(set(names)) == len(names)
    for part in ledger.flows(Use.FOR_COOLING):
        consumers = ledger.flows(Use.BOUGHT, carrier=part.carrier)
        assert part.part_of in [consumer.name for consumer in consumers]


def test_a_line_with_a_power_gets_a_meter(monkeypatch):
    add_lamp(monkeypatch, power=lambda step: LAMP)
    plant, outside = load_plant(), Surroundings(T_outdoor=275.0, T_mains=281.0)
    model = plant_model(plant, 60.0)
    state = initial_state(plant, model, outside)
    state = wiring.step(model, state, MachineSignals.of(Outputs()), outside)
    assert state.meters["pilot_lamp"] == LAMP * 60


def test_a_new_consumer_is_counted_and_shown_everywhere(monkeypatch, tmp_path, capsys):
    """This lamp burns while the compressor runs, so it needs no meter and no kernel of its own."""
    without = run()
    before = without.summary()
    add_lamp(monkeypatch, reading=lambda now: LAMP * now.machine.run_time)
    result = run()
    write_results(result, tmp_path)
    print_summary(result)

    after = json.loads((tmp_path / "summary.json").read_text())
    lamp, electricity = LAMP * before["run_hours"] / 1000, before["energy_kWh"]["electricity"]
    assert after["energy_kWh"]["pilot_lamp"] == pytest.approx(lamp)
    assert after["energy_kWh"]["electricity"] == pytest.approx(electricity + lamp)
    assert after["balance_error"] < 1e-12

    dearer = (electricity + lamp) / electricity
    ratios = {name: before["spf"][name] / spf for name, spf in after["spf"].items()}
    assert ratios == pytest.approx(dict.fromkeys(ratios, 1) | {"H4": dearer, "system": dearer})
    extra_cost = after["economics"]["annual_cost"] - before["economics"]["annual_cost"]
    assert extra_cost == pytest.approx(0.3 * lamp * 365 / 2)

    hourly = pd.read_csv(tmp_path / "hourly.csv", index_col=0)
    assert hourly["pilot_lamp [kWh]"].sum() == pytest.approx(lamp)
    assert list(hourly) == [*without.series, "pilot_lamp [kWh]", "date"]
    assert "of which pilot light, kWh" in (tmp_path / "report.html").read_text()
    assert "pilot light" in capsys.readouterr().out


def test_a_new_heater_is_drawn_and_a_new_demand_can_be_unmet(monkeypatch):
    def running(watts):
        return {"reading": lambda now: watts * now.machine.run_time}

    added = (
        Flow("solar", Carrier.HEAT, Use.MADE, Boundary.H4, **running(500)),
        Flow("pool", Carrier.HEAT, Use.DELIVERED, ends_in_plant=True, **running(300)),
        Flow("unmet_pool", Carrier.HEAT, Use.UNMET, shortfall_of="pool", **running(100)),
    )
    monkeypatch.setattr(ledger, "LEDGER", (*ledger.LEDGER, *added))
    result = run()
    assert heaters(result) == ["subcooler", "condenser", "desuperheater", "solar"]
    assert result.unmet_shares["pool"] == pytest.approx(0.25)
