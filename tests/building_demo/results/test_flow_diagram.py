import functools
import itertools
from dataclasses import replace

import pytest

from building_demo import load_plant, simulate
from building_demo.plant_file import EXAMPLES
from building_demo.results.flow_diagram import BACKUP, HEAT_PUMP, STORES, bands, energy_flows
from support import quietly

PLANTS = [
    pytest.param(path.stem, marks=() if path.stem == "house" else pytest.mark.slow)
    for path in sorted(EXAMPLES.glob("*.toml"))
]


@functools.cache
def run(name, days=365):
    return quietly(simulate, load_plant(name), days=days, engine="direct", baseline=False)


def collisions(whole):
    """Return the labels that touch another label, a band, another box or the figure's edge."""
    (axes,) = whole.axes
    whole.draw_without_rendering()
    shapes = [patch.get_window_extent() for patch in axes.patches]
    boxes = [box.get_paths()[0].get_extents(axes.transData) for box in axes.collections]
    extents = {text: text.get_window_extent() for text in axes.texts}
    pairs = itertools.combinations(extents, 2)
    found = [a for a, b in pairs if extents[a].overlaps(extents[b])]
    for text, extent in extents.items():
        rooms = boxes if text.get_rotation() else [whole.bbox]
        obstacles = shapes if text.get_rotation() else shapes + boxes
        is_inside = any(room.count_contains(extent.corners()) == 4 for room in rooms)
        if not is_inside or extent.count_overlaps(obstacles):
            found.append(text)
    return [text.get_text() for text in found]


@pytest.mark.parametrize("name", PLANTS)
def test_each_box_balances_and_no_labels_collide(name):
    result = run(name)
    flows = bands(result)
    entering = sum(band.kWh for band in flows if band.start is None)
    # This band is a remainder, so it must not help. A year leaves only a few kWh in the brine.
    metered = [band for band in flows if band.label not in ("kept", "given up")]
    for box, tolerance in {HEAT_PUMP: 1e-3, BACKUP: 1e-9, STORES: 1e-6}.items():
        inflow = sum(band.kWh for band in metered if band.end == box)
        outflow = sum(band.kWh for band in metered if band.start == box)
        assert inflow == pytest.approx(outflow, abs=tolerance * entering), box
    assert collisions(energy_flows(result)) == []


def test_the_machines_losses_do_not_pass_through_the_tanks():
    result = run("house")
    energy, flows = result.energy_kWh, bands(result)
    losses = {(band.start, band.end): band.kWh for band in flows if band.label == "losses"}
    assert losses == {(HEAT_PUMP, None): energy.machine_loss, (STORES, None): energy.tank_loss}
    into_stores = sum(band.kWh for band in flows if band.end == STORES)
    assert into_stores == pytest.approx(energy.heat_for_space_heating + energy.heat_for_hot_water)


@pytest.mark.parametrize("factor", [0, 1e-3, 1, 500, 1e5, 1e7])
def test_the_labels_fit_at_any_size_of_plant(factor):
    result = run("house", days=3)
    series = result.series.copy()
    series[[name for name in series if name.endswith("[kWh]")]] *= factor
    assert collisions(energy_flows(replace(result, series=series))) == []
