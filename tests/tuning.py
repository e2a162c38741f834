"""The search that tunes the hot-water settings of a plant and, in the same way, of its baseline.

It is a local search. A step changes one setting, or a small group together, up or down. The search
takes the first step that raises a whole year's aim, usually the system SPF, at equal comfort, and
starts again from there. It ends where no step does. docs/gain.md reports what it finds.
"""

import functools
from itertools import combinations

from building_demo import load_plant, simulate
from support import quietly

MOST_UNMET = 0.001
"""Equal comfort means that neither plant nor baseline leaves a larger share of hot water unmet."""
NOISE = 0.001
"""The least relative gain in SPF that counts. Less can come from the timing of the thermostats."""

HEIGHTS = (
    "loops.condenser.leaves_at",
    "loops.condenser.returns_at",
    "tank.start_sensor",
    "tank.stop_sensor",
)
LAYER = 0.05
"""One of the tank's 20 layers, as a share of its height. Ports and sensors snap to the layers."""

# Each step gives the change of one or more settings. The search tries it in both directions.
SIMPLE_STEPS = [
    dict.fromkeys(HEIGHTS, LAYER),
    *({key: size * LAYER} for size in (1, 2) for key in HEIGHTS),
]
HEIGHT_STEPS = [
    *SIMPLE_STEPS,
    *({a: LAYER, b: sign * LAYER} for a, b in combinations(HEIGHTS, 2) for sign in (1, -1)),
]
# A cooler tank needs more hot volume for the same comfort, so the two are also stepped together.
THERMOSTAT_STEPS = [
    {"tank.set_point": 1},
    {"tank.hysteresis": 1},
    *({"tank.set_point": 1, key: size * LAYER} for size in (1, 2) for key in HEIGHTS),
    *({"tank.set_point": kelvin} | dict.fromkeys(HEIGHTS, LAYER) for kelvin in (1, 2)),
    {"tank.set_point": 1, "tank.hysteresis": 1},
]
SMALL_LOOP_STEPS = [
    {"loops.desuperheater.m_flow": 0.002},
    {"loops.subcooler.m_flow": 0.002},
    {"loops.desuperheater.leaves_at": LAYER},
    {"loops.subcooler.returns_at": LAYER},
]
PLAIN = {"machine.desuperheater": None, "machine.subcooler": None, "preheat": None}
"""The settings that take the desuperheater, the subcooler and its tank out of a plant."""


def heights_of(plant):
    """Return the plant's values of the `HEIGHTS`, by their keys."""
    condenser, tank = plant.loops.condenser, plant.tank
    values = condenser.leaves_at, condenser.returns_at, tank.start_sensor, tank.stop_sensor
    return dict(zip(HEIGHTS, values, strict=True))


def year(example, settings, **options):
    """Simulate an example with these settings: by default for one year, without a baseline."""
    plant = quietly(load_plant, example, settings)
    return quietly(simulate, plant, **({"engine": "direct", "baseline": False} | options))


def system_spf(result):
    return result.spf.system


def cheapness(result):
    return 1 / result.totals["cost"]


def tuned(example, settings, steps, aim=system_spf, **options):
    """Search from these settings. Return the best that are found, and their value of the aim."""

    @functools.cache
    def merit(items):
        """The aim at equal comfort; else less than zero, and the lower the worse."""
        try:
            result = year(example, dict(items), **options)
        except ValueError:  # the plant is refused, as with a sensor below the condenser's outlet
            return -1.0
        unmet = result.unmet_share("hot_water")
        return aim(result) if unmet <= MOST_UNMET else -unmet

    def neighbours(settings):
        for step in steps:
            for sign in (1, -1):
                # Rounding lets the cache recognise settings that another path has reached.
                moved = {key: round(settings[key] + sign * size, 6) for key, size in step.items()}
                yield settings | moved

    while True:
        best = merit(tuple(settings.items()))
        to_beat = best * (1 + NOISE) if best > 0 else best
        for candidate in neighbours(settings):
            if merit(tuple(candidate.items())) > to_beat:
                settings = candidate
                break
        else:
            return settings, best
