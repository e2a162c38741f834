"""A plant for each monitored system, from its design data alone, and what it predicts.

One rule makes all the plants. It reads the heat pump's model and size, the heat loss, the design
temperatures, whether there is floor heating or a backup, the tank, and the share of hot water. A
value that is missing or implausible is replaced by the median of the teaching systems. Every key
that `settings_of` does not name has the default of plant format 2.

All plants have one weather: the outdoor temperature that home 44 logged from February 2025.

`python tests/fleet_plants.py FILE.csv` writes the `predictions` for all systems.
"""

import functools
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import fleet
import yardsticks
from building_demo import load_plant, simulate
from heatpump_component.fitting.population import FIELD_ALLOWANCE
from support import quietly, shared_file

METHODS = "plant", "scop", "carnot", "hplib"
STEP = 120  # s; twice the usual step, to halve the time

# A value outside its range counts as missing. The fleet writes zero for "not given".
PLAUSIBLE = {
    "load_over_size": (0.2, 2.0),
    "T_design": (-20, -0.1),  # degC
    "T_supply": (27, 65),  # degC
    "tank_litres": (50, 1000),
    "T_tank": (40, 75),  # degC
    "hot_water_share": (0.001, 0.9),
}

# Our estimates, the same for all systems.
T_ROOM = 20.0  # degC
T_TAPS = 40.0  # degC; many of these tanks are kept at 45 degC or less
HOTTEST_TANK = 55.0  # degC; we take any more to come from an immersion heater outside the meter
SPREAD = 5.0  # K between supply and return at the design load, as is usual with a heat pump
GAINS = 650.0  # W; the default house's 350 W, and 300 W for the sunshine that the log lacks
TANK_LOSS = 500.0  # kWh a year; the part of the heat for hot water that is not drawn
PUMP_POWER = 100.0  # W for each kg/s, as for the default loop and in a replay
CHARGE_RISE = 5.0  # K by which the simple methods' supply exceeds the tank's set point

PROFILE_M = 5.845 * 365  # kWh a year, by Regulation (EU) 814/2013
YEAR = 365 * 86400  # s
LEAST_HOT_WATER = 300.0  # kWh a year; a monitor that reports less has hardly told the two apart


@functools.cache
def outdoor_temperature():
    """Return a year of hourly means in degC."""
    log = pd.read_csv(shared_file("field/home_44.csv.gz"), index_col="time_utc")
    return log.loc["2025-02-01T00:00":"2026-01-31T23:00", "T_outside_C"].rename("T_outdoor")


@functools.cache
def designs():
    """Return the design data of each system, with the gaps filled. The design load is in kW."""
    systems = fleet.systems()
    heat_loss = systems["heat_loss"].where(systems["heat_loss"] < 100, systems["heat_loss"] / 1000)
    stated = pd.DataFrame(
        {
            "load_over_size": heat_loss / systems["hp_output"],
            "T_design": systems["design_temp"],
            "T_supply": systems["flow_temp"],
            "tank_litres": systems["cylinder_volume"],
            "T_tank": systems["dhw_target_temperature"],
            "hot_water_share": systems["water_heat_kwh"] / systems["combined_heat_kwh"],
        }
    )
    plausible = stated.apply(lambda column: column.where(column.between(*PLAUSIBLE[column.name])))
    filled = plausible.fillna(plausible[systems["teaches"]].median())
    return filled.assign(
        design_load=filled["load_over_size"] * systems["hp_output"],
        T_tank=filled["T_tank"].clip(upper=HOTTEST_TANK),
        has_floor=systems["UFH"] == 1,
        has_backup=systems["uses_backup_heater"] == 1,
        certificate=systems["certificate"],
    )


def heating_load(design):
    """Return the steady load of each hour in kW: the heat loss less the gains."""
    loss = design.design_load * (T_ROOM - outdoor_temperature()) / (T_ROOM - design.T_design)
    return (loss - GAINS / 1000).clip(lower=0).to_numpy()


def heat_for_hot_water(design):
    """Return the kWh a year that give hot water its share of all the heat."""
    return heating_load(design).sum() * design.hot_water_share / (1 - design.hot_water_share)


def settings_of(design, machine):
    """Return the keys of a plant file that follow from a system's design data."""
    drawn = max(heat_for_hot_water(design) - TANK_LOSS, 0)
    return {
        "house.design_load": design.design_load,
        "house.design_temperature": design.T_design,
        "house.internal_gains": GAINS,
        "emitter.kind": "floor" if design.has_floor else "radiators",
        "emitter.design_supply_temperature": design.T_supply,
        "emitter.design_return_temperature": design.T_supply - SPREAD,
        "loops.condenser.m_flow": machine.condenser.m_flow_rated,
        "loops.condenser.pump_power": PUMP_POWER * machine.condenser.m_flow_rated,
        # Any backup finishes a charge that the machine cannot, as an immersion heater would.
        "backup.bivalence_temperature": 30 if design.has_backup else -50,
        "tank.volume": design.tank_litres,
        "tank.set_point": design.T_tank,
        "draws.profile": "M",
        "draws.scale": drawn / PROFILE_M,
        "draws.temperature": T_TAPS,
    }


@functools.cache
def _folder():
    """Return a folder with the weather and a plant file that names it, kept to the end."""
    folder = tempfile.TemporaryDirectory()
    outdoor_temperature().to_csv(Path(folder.name, "weather.csv"), index_label="time")
    text = 'format = 2\nmachine = "generic-r290-air"\nweather.file = "weather.csv"\n'
    Path(folder.name, "plant.toml").write_text(text)
    return folder


def year_of(number, changes=None):
    """Simulate one system's plant. `changes` are further settings."""
    design = designs().loc[number]
    machine = fleet.machine_of(design.certificate).with_field_allowance(FIELD_ALLOWANCE)
    file = Path(_folder().name, "plant.toml")
    plant = quietly(load_plant, file, settings_of(design, machine) | (changes or {}))
    plant = replace(plant, machine=machine)
    return quietly(simulate, plant, engine="direct", baseline=False, step=STEP)


def by_plant(number, changes=None):
    """Return the SPF at the system's own boundary, the SPFs of both services, and the starts."""
    result = year_of(number, changes)
    boundary = fleet.systems().loc[number, "metering_boundary_code"]
    return {
        "plant": result.spf[f"H{boundary}"],
        "plant_space_heating": result.spf.space_heating,
        "plant_hot_water": result.spf.hot_water,
        "plant_starts": result.totals.starts,
    }


def by_COP(design, COP):
    """Return the SPF and those of both services, given the COP at each outdoor air and supply.

    The load, the gains and the heating curve are the plant's. Hot water is made evenly all year.
    """
    T_outdoor, load = outdoor_temperature().to_numpy(), heating_load(design)
    part_load = load / design.design_load
    exponent = 1.1 if design.has_floor else 1.3
    T_return = T_ROOM + (design.T_supply - SPREAD - T_ROOM) * part_load ** (1 / exponent)
    heating = load.sum() / np.sum(load / COP(T_outdoor, T_return + SPREAD * part_load))
    hot_water = 1 / np.mean(1 / COP(T_outdoor, design.T_tank + CHARGE_RISE))
    share = design.hot_water_share
    return 1 / ((1 - share) / heating + share / hot_water), heating, hot_water


def measured():
    """Return what was measured. The split by service is NaN unless it is metered at H4."""
    systems = fleet.systems()
    has_split = (systems["metering_boundary_code"] == 4) & (
        systems["water_heat_kwh"] > LEAST_HOT_WATER
    )
    return pd.DataFrame(
        {
            "measured": systems["combined_cop"],
            "measured_space_heating": systems["space_cop"].where(has_split),
            "measured_hot_water": systems["water_cop"].where(has_split),
            "measured_starts": systems["combined_starts"] * YEAR / systems["combined_data_length"],
        }
    )


@functools.cache
def simple_predictions():
    """Return the SPFs by the three simple methods. The teaching systems give Carnot's share."""

    def table(method, COP):
        columns = [method, f"{method}_space_heating", f"{method}_hot_water"]
        rows = [by_COP(design, COP) for design in designs().itertuples()]
        return pd.DataFrame(rows, index=designs().index, columns=columns)

    carnot = table("carnot", yardsticks.carnot_COP)
    share = 1 / (carnot["carnot"] / measured()["measured"])[fleet.systems()["teaches"]].mean()
    scop = [
        yardsticks.declared_SCOP(one.certificate, one.T_supply) for one in designs().itertuples()
    ]
    both = pd.concat([share * carnot, table("hplib", yardsticks.hplib_COP)], axis=1)
    return both.assign(scop=scop, carnot_share=share)


def predictions(numbers=None):
    """Return a row for each of these systems, or for all, which takes about six minutes.

    The column `measured` is the measured SPF, and each of the `METHODS` has a column with its
    prediction. Columns that end in `_space_heating`, `_hot_water` or `_starts` hold those figures.
    """
    systems = fleet.systems() if numbers is None else fleet.systems().loc[numbers]
    plants = pd.DataFrame([by_plant(number) for number in systems.index], index=systems.index)
    return systems[["maker", "teaches"]].join([measured(), plants, simple_predictions()])


def errors(table, method, part=""):
    """Return the relative errors of a method's SPF, or of the `part` such as "_hot_water"."""
    return (table[method + part] / table["measured" + part] - 1).replace(np.inf, np.nan).dropna()


if __name__ == "__main__":
    predictions().to_csv(sys.argv[1])
