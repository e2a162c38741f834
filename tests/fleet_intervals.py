"""The intervals of `--uncertainty` for the monitored systems, and the two spreads learnt on them.

Each system is its plant of `fleet_plants`. It has its own seed, so that the error of one set of
draws does not bend all intervals the same way.

`python tests/fleet_intervals.py` learns the spreads again, for `studies/uncertainty/sources.py`.
"""

import numpy as np
import pandas as pd

import fleet
import fleet_plants
from building_demo import with_uncertainty
from building_demo.studies.uncertainty.sources import NAMES
from fleet_plants import SPREAD, T_ROOM
from support import quietly

SAMPLES = 30
LEAST_SUPPLY = 22  # degC; the fleet writes zero for "not given"


def sampled(number, samples=SAMPLES, **options):
    result = fleet_plants.year_of(number)
    return quietly(with_uncertainty, result, samples, seed=int(number), **options)


def figure_of(number):
    """Return the name of the SPF that a system's meters measure."""
    return f"spf.H{fleet.systems().loc[number, 'metering_boundary_code']}"


def intervals(numbers, **options):
    """Return a row for each system: what was measured, and the ends of our intervals for it."""
    rows = []
    for number in numbers:
        found = sampled(number, **options).uncertainty.intervals
        figures = {
            "": figure_of(number),
            "_space_heating": "spf.space_heating",
            "_hot_water": "spf.hot_water",
        }
        rows.append(
            {
                end + part: getattr(found[figure], end)
                for part, figure in figures.items()
                for end in ("p5", "p50", "p95")
                if figure in found
            }
        )
    return pd.DataFrame(rows, index=numbers).join(fleet_plants.measured())


def shares(table, part=""):
    """Return the shares of the measured SPFs that lie below, within and above their intervals."""
    table = table.dropna(subset=["measured" + part, "p5" + part])
    measured = table["measured" + part]
    below, above = (measured < table["p5" + part]).mean(), (measured > table["p95" + part]).mean()
    return below, 1 - below - above, above


def learnt_supply_spread():
    """Return the scatter of the teaching systems' mean supply around their design curves."""
    systems = fleet.systems().query("teaches and space_flowT_mean > @LEAST_SUPPLY")
    designs = fleet_plants.designs().loc[systems.index]
    part_load = (T_ROOM - systems["space_outsideT_mean"]) / (T_ROOM - designs["T_design"])
    exponent = np.where(designs["has_floor"], 1.1, 1.3)
    by_design = (designs["T_supply"] - SPREAD - T_ROOM) * part_load ** (1 / exponent)
    by_design += SPREAD * part_load
    return np.log((systems["space_flowT_mean"] - T_ROOM) / by_design).std()


def learnt_field_spread():
    """Return the spread with which the samples scatter as the teaching systems' errors do.

    The logarithm of the SPF is taken as normal. Its variance is that of all other sources, plus
    that of the field. Every eighth system is sampled to find the first, and the field's slope.
    """
    numbers = fleet.systems().query("teaches").index
    errors = fleet_plants.errors(fleet_plants.predictions(numbers), "plant")
    needed = np.sqrt(np.mean(np.log1p(errors) ** 2))

    trial, variances, slopes = 0.1, [], []
    for number in numbers[::8]:
        table = sampled(number, spreads={"field": trial}).uncertainty.table
        draws = table[[name for name in table if name in NAMES]].assign(constant=1)
        ln_SPF = np.log(table[figure_of(number)])
        slope = pd.Series(np.linalg.lstsq(draws, ln_SPF)[0], draws.columns)["field"]
        variances.append((ln_SPF - slope * table["field"]).var())
        slopes.append(slope / trial)
    return np.sqrt((needed**2 - np.mean(variances)) / np.mean(np.square(slopes)))


if __name__ == "__main__":
    print(f"SUPPLY_SPREAD = {learnt_supply_spread():.3f}")
    print(f"FIELD_SPREAD = {learnt_field_spread():.3f}")
