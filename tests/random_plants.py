"""Random plants in random weathers, and the bounds that every one of them must keep.

A plant's structure decides its kernel, so the structures are a fixed list. All numbers are random.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from building_demo import load_plant, simulate
from building_demo.engines.base import Snapshot
from building_demo.engines.direct import DirectEngine
from building_demo.inputs.surroundings import Surroundings
from building_demo.inputs.water import WATER_CP
from building_demo.parts.connections import Coil
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.timeline import Timeline
from building_demo.results.readings import as_columns, totals
from building_demo.simulation.failures import check_finite, check_snapshots
from building_demo.simulation.options import Options
from building_demo.simulation.step_table import WARM_UP_DAYS, StepTable
from heatpump_component import Outputs
from heatpump_component.core.schema.records import rebuild
from heatpump_component.properties import secondary_fluid
from support import kelvin, quietly

DAYS, SPF_DAYS = 14, 60
COILS = {f"loops.{port}.coil_UA": 100 for port in ("condenser", "desuperheater", "subcooler")}
STRUCTURES = [
    ("house", {}),
    ("retrofit", {}),
    ("flats", {}),
    ("air-source-house", {}),
    ("split-flat", {}),
    ("gas-air-source", {}),
    ("dairy", {}),
    ("house", {"machine": "generic-r290-brine"}),
    ("house", {"machine": "uceeb-plates", "tank.inside": False, "tank.layers": 6, **COILS}),
    ("house", {"house.constant_load": 2, "ground.kind": "water"}),
    ("house", {"machine.reversible": True, "cooling.set_point": 24, "tank.layers": 10}),
    ("dairy", {"machine.reversible": True, "cooling.set_point": 25, "tank.layers": 10}
     | dict.fromkeys(["buffer", "house.constant_load"])),
]  # fmt: skip

ROUNDING = 1e-6  # K, and kWh
NEVER_NEGATIVE = """backup compressor standby source_pump other_pumps backup_electricity electricity
backup_fuel fuel engine defrost space_heating hot_water unmet_space_heating unmet_hot_water
unmet_cooling gains space_cooling latent_cooling cooling_compressor cooling_fuel""".split()  # noqa: SIM905


@dataclass(frozen=True)
class Case:
    example: str
    settings: dict
    step: int

    def plant(self, **changes):
        return quietly(load_plant, self.example, self.settings | changes)

    def result(self, **changes):
        options = {"days": SPF_DAYS, "step": self.step, "engine": "direct", "baseline": False}
        return quietly(simulate, self.plant(**changes), **options)

    def jitters(self):
        """Return eight changes that move the thermostats' switching, and little else."""
        keys = "tank.hysteresis", "heating.degree_minutes"
        factors = np.linspace(0.9, 1.1, 8)
        return [{key: factor * self.settings[key] for key in keys} for factor in factors]


def random_case(seed, structures, folder):
    random = np.random.default_rng(seed)
    example, structure = structures[seed % len(structures)]
    usual = quietly(load_plant, example, structure)
    settings = structure | random_weather(random, folder) | random_numbers(random, usual)
    longest, _ = Case(example, settings, 0).plant().longest_step()
    wanted = random.choice([60, 120, 300])
    step = max(s for s in (1, 2, 5, 10, 20, 30, 60, 120, 300) if s <= min(wanted, longest))
    return Case(example, settings, step)


def random_weather(random, folder):
    """A year from the subarctic to the tropics, in which the run falls into any season."""
    hours, latitude = np.arange(8760), random.uniform(-55, 60)
    mean = 28 - 0.42 * abs(latitude) + random.uniform(-2, 2)
    season = np.cos(2 * np.pi * (hours / 8760 - random.choice([0, 0, 0, 0.25, 0.5, 0.75])))
    daylight = -np.cos(2 * np.pi * (hours + 0.5) / 24)
    spells = np.interp(hours, np.arange(0, 8833, 72), random.normal(0, 4, 123))
    T = mean - 0.22 * abs(latitude) * season + random.uniform(1, 6) * daylight + spells
    table = {
        "T_outdoor [degC]": T,
        "relative_humidity [%]": np.clip(random.uniform(45, 95) - 15 * daylight, 5, 100),
        "global_horizontal [W/m2]": np.maximum(daylight, 0) * random.uniform(50, 600),
    }
    pd.DataFrame(table).round(1).to_csv(file := folder / "weather.csv", index=False)
    return {"weather.file": str(file), "weather.latitude": latitude, "weather.longitude": 0}


def random_numbers(random, usual):
    """Most numbers lie within a factor of three of the example's. Some flows are far off."""

    def times(value, low, high):
        return float(value * np.exp(random.uniform(np.log(low), np.log(high))))

    def flow(value):
        return max(times(value, *((0.002, 0.3) if random.random() < 0.12 else (0.5, 1.8))), 1e-4)

    house, ground, machine = usual.house, usual.ground, usual.machine
    supply = random.uniform(30, 62)
    leaves_at = round(random.uniform(0.05, 0.4), 2)
    stop_sensor = leaves_at + round(random.uniform(0.05, 0.2), 2)
    found = {
        "house.design_load": times(house.design_load / 1e3, 0.4, 1.6),
        "house.internal_gains": times(house.internal_gains, 0.3, 4),
        "house.solar_factor": random.uniform(0, 0.5),
        "house.set_point": random.uniform(17, 22),
        "house.mass_capacity": times(house.mass_capacity / 1e6, 0.3, 3),
        "emitter.design_supply_temperature": supply,
        "emitter.design_return_temperature": supply - random.uniform(3, 7),
        "heating.degree_minutes": times(60, 0.5, 4),
        "tank.volume": times(usual.tank.volume * 1e3, 0.5, 3),
        "tank.set_point": random.uniform(46, 62),
        "tank.hysteresis": random.uniform(2, 10),
        "tank.max_temperature": random.uniform(62, 95),
        "tank.stop_sensor": stop_sensor,
        "tank.start_sensor": stop_sensor + random.uniform(0, 0.3),
        "draws.profile": str(random.choice(["S", "M", "L", "XL"])),
        "draws.scale": random.uniform(0, 1.5),
        "loops.condenser.leaves_at": leaves_at,
        "loops.condenser.returns_at": random.uniform(leaves_at + 0.2, 1),
        "backup.power": times(usual.backup.power / 1e3, 0.5, 12),
        "ground.m_flow": max(times(ground.m_flow, 0.2, 2), 0.01),
        "ground.borehole_length": times(ground.borehole_length, 0.5, 2),
        "ground.rows": int(random.integers(1, 4)) * ground.rows,
        "ground.conductivity": random.uniform(1, 4),
        "machine.startup_time_constant": times(30, 0.1, 4),
    }
    found |= {f"loops.{port}.m_flow": flow(usual.loops[port].m_flow) for port in usual.sinks}
    for port in usual.sinks:
        if usual.loops[port].coil_UA:
            found[f"loops.{port}.coil_UA"] = times(usual.loops[port].m_flow * WATER_CP, 0.2, 4)
    for port in ("evaporator", *usual.sinks):
        if machine.exchanger(port).law is None:
            UA = found[f"machine.{port}.UA"] = times(machine.exchanger(port).UA, 0.5, 2)
            # Left out, it would grow with UA, and heating more metal is a real loss.
            found[f"machine.{port}.heat_capacity"] = times(7 * UA / 1e3, 0.5, 2)
    if usual.buffer:
        found["buffer.volume"] = times(usual.buffer.volume * 1e3, 0.5, 3)
    if house.constant_load:
        found["house.constant_load"] = found["house.design_load"] * random.uniform(0.1, 1.3)
    return found


def broken_bounds(case):
    """Follow a plant step by step, and return a line for each bound that it breaks."""
    plant = case.plant()
    options = Options(engine="direct", days=DAYS, interval=case.step, block_steps=1)
    model, timeline = plant_model(plant, case.step), Timeline(plant)
    template, table = quietly(_after_each_step, plant, model, StepTable(timeline, options), case)
    before, after = rebuild(template, table[:, :-1]), rebuild(template, table[:, 1:])
    days = (np.arange(table.shape[1] - 1) + 1.5) * case.step // 86400 - WARM_UP_DAYS
    T_mains = plant.draws.T_mains((days + 0.5) * 86400)

    excesses = dict(_excesses(plant, model, before, after, T_mains))
    earlier, later = as_columns(totals(model, before)), as_columns(totals(model, after))
    for name in NEVER_NEGATIVE:
        if (column := f"{name} [kWh]") in later:
            excesses[f"{name} runs backwards"] = earlier[column] - later[column]
    return [
        f"{name}, by {np.nanmax(excess):.3g} in step {np.nanargmax(excess)}"
        for name, excess in excesses.items()
        if np.any(excess > ROUNDING)
    ]


def _after_each_step(plant, model, surroundings, case):
    """Return a snapshot, and a column of its numbers for each step, with those of the warm-up."""
    steps = np.arange(-WARM_UP_DAYS * 86400 // case.step, DAYS * 86400 // case.step)
    first_row = surroundings.rows(steps[0], 1)[0]
    start = initial_state(plant, model, rebuild(Surroundings(), first_row.tolist()))
    engine, snapshots = DirectEngine(plant.machine, model, start), []
    for step in steps.tolist():
        engine.take_steps(surroundings.rows(step, 1))
        snapshots.append(engine.snapshot())
    template, table = Snapshot(plant=start, machine=Outputs()), np.array(snapshots)
    times = (steps + 1.0) * case.step
    check_finite(table, times)
    check_snapshots(plant, model, rebuild(template, table.T), times)
    return template, table.T


def _excesses(plant, model, before, after, T_mains):
    """Yield by how much each bound is passed in each step; NaN where it does not apply."""
    inputs, machine, old, new = before.plant.inputs, after.machine, before.plant, after.plant

    def within(name, temperatures, bounds):
        lowest, highest = (pick.reduce(np.broadcast_arrays(*bounds)) for pick in (np.fmin, np.fmax))
        yield f"{name} is too warm", np.fmax.reduce(temperatures) - highest
        yield f"{name} is too cold", lowest - np.fmin.reduce(temperatures)

    def flowing(port, values):
        return np.where(inputs[port].m_flow > 0, values, np.nan)

    def returning(port, Q_flow, cp=WATER_CP):
        return inputs[port].T_in + Q_flow / (flowing(port, inputs[port].m_flow) * cp)

    def so_far(values):
        return np.fmin.accumulate(values), np.fmax.accumulate(values)

    heats = {port: machine[port].Q_flow for port in plant.sinks}
    is_split, to_tank = plant.machine.condenser.is_air, old.commands.to_tank > 0
    # The plant's meter for the engine runs backwards by the heat that the water did not take.
    added = sum(new.meters[name] - old.meters[name] for name in ("backup", "engine"))
    heats["condenser"] = heats["condenser"] + machine.engine.Q_flow + added / model.dt
    returns = {port: returning(port, Q_flow) for port, Q_flow in heats.items()}
    if is_split:  # only the backup heats its water, up to its limit
        returns["condenser"] = np.where(added > 0, plant.T_backup_limit, np.nan)
    for port in set(plant.sinks) - {"condenser"} if is_split else plant.sinks:
        waters = [returns[port], flowing(port, machine[port].T_out)]
        yield from within(f"the water from the {port}", waters, [kelvin(0), kelvin(100)])

    charges = [np.where(to_tank, returns["condenser"], np.nan)]
    charges += [returns[port] for port in plant.sinks if port != "condenser"]
    stores = [*old.hot_water.tank, *(old.hot_water.preheat or ())]
    stored = [*new.hot_water.tank, *(new.hot_water.preheat or ())]
    # The loops pass one after another, so the later ones find the layers moved by the earlier ones.
    in_tank = [loop.port for loop in model.hot_water.loops if loop.vessel == "tank"]
    small = [inputs[port].m_flow for port in in_tank if port != "condenser"]
    moved = sum(small) * model.dt / plant.tank.layer_mass
    splitting = 2 * moved * np.abs(np.diff(old.hot_water.tank, axis=0)).max(axis=0, initial=0)
    charges = [T + sign * splitting for T in charges for sign in (-1, 1)]
    coils = [loop.port for loop in model.hot_water.loops if isinstance(loop, Coil)]
    in_coils = {port: so_far(returns[port]) for port in coils}
    charges += [T for extremes in in_coils.values() for T in extremes]
    yield from within("the tank", stored, [*stores, *charges, T_mains, inputs.T_room])
    for port in plant.sinks:
        from_tank = (port != "condenser") | (to_tank & (not is_split))
        leaving = np.where(from_tank, flowing(port, inputs[port].T_in), np.nan)
        yield from within(f"the water to the {port}", [leaving], [*stores, *in_coils.get(port, ())])

    if not is_split:
        circuit = [old.heating.house.T_emitter, *(old.heating.buffer or ())]
        heated = [new.heating.house.T_emitter, *(new.heating.buffer or ())]
        supply = np.where(to_tank, np.nan, returns["condenser"])
        rooms = new.heating.house.T_air, inputs.T_room
        yield from within("the heating circuit", heated, [*circuit, supply, *rooms])

    if not plant.machine.has_air_source:
        brine = secondary_fluid(plant.machine.evaporator.fluid)
        entering = returning(
            "evaporator", model.source_pump_power - machine.evaporator.Q_flow, brine.cp
        )
        bounds = [plant.ground.temperature, *so_far(np.r_[np.nan, entering[:-1]])]
        yield from within("the source", [flowing("evaporator", inputs.evaporator.T_in)], bounds)
        leaving = [flowing("evaporator", machine.evaporator.T_out)]
        yield from within("the brine from the evaporator", leaving, [brine.T_freezing, kelvin(100)])


def improvements(case):
    """Return changes that are better by their physics alone, by name."""
    plant, settings = case.plant(), case.settings
    found = {}
    if plant.has_boreholes:
        found["more borehole"] = {
            "ground.borehole_length": 1.5 * settings["ground.borehole_length"]
        }
    main = [key for key in ("machine.evaporator.UA", "machine.condenser.UA") if key in settings]
    if main:
        found["more UA"] = {key: 1.5 * settings[key] for key in main}
    ends = [f"emitter.design_{end}_temperature" for end in ("supply", "return")]
    if (lower := min(6, settings[ends[1]] - 26)) > 2 and not plant.machine.condenser.is_air:
        found["a lower supply temperature"] = {key: settings[key] - lower for key in ends}
    return found
