"""From a plant's description to the records that are stepped: parts, controller and first state."""

from dataclasses import replace

from building_demo.control.backup import BackupRules
from building_demo.control.heating import HeatingRules
from building_demo.control.heating_curve import HeatingCurve
from building_demo.control.hot_water import HotWaterRules
from building_demo.control.interface import Commands
from building_demo.control.pumps import PumpRules
from building_demo.control.sink_rules import rules_for
from building_demo.control.speed import RATED_SPEED, SpeedRules
from building_demo.control.standard import StandardController
from building_demo.control.targets import TargetRules
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.backup_heater import BackupHeater
from building_demo.parts.circulation_loop import CirculationLoop
from building_demo.parts.delivery import Undelivered
from building_demo.parts.disinfection import Disinfections
from building_demo.parts.ground import GivenSource
from building_demo.parts.hot_water import HotWater, HotWaterState
from building_demo.parts.house import Emitter, House, HouseState
from building_demo.parts.space_heating import HeatingState, SpaceHeating
from building_demo.plant.economics import Economics
from building_demo.plant.grid import Rates
from building_demo.plant.meters import Meters
from building_demo.plant.model import LastStep, PlantModel, PlantState
from building_demo.plant.plant import Plant
from heatpump_component import Inputs
from heatpump_component.ports import for_each_exchanger
from heatpump_component.properties import secondary_fluid


def plant_model(plant: Plant, dt: float) -> PlantModel:
    """Return a plant's parts for steps of `dt` seconds, with the built-in controller."""
    tank, ground, engine = plant.tank, plant.ground, plant.machine.engine
    brine = secondary_fluid(plant.machine.evaporator.fluid)
    return PlantModel(
        dt=dt,
        controller=standard_controller(plant, dt),
        sink=plant.sink,
        hot_water=_hot_water(plant, dt),
        heating=_space_heating(plant, dt),
        backup=_backup_heater(plant),
        source=ground.over_steps_of(dt, brine) if plant.has_boreholes else GivenSource(),
        source_flow=plant.source_flow,
        source_pump_power=plant.pump_power("evaporator", ground.m_flow, ground.pump_power),
        standby_power=plant.machine.standby_power,
        machine_follows=plant.machine.control.follows if plant.machine.control else None,
        start_sensor_layer=tank.layer_at(tank.start_sensor),
        stop_sensor_layer=tank.layer_at(tank.stop_sensor),
        T_disinfection=plant.legionella.temperature if plant.legionella else None,
        T_engine_limit=plant.sink.T_engine_limit(engine.max_temperature) if engine else None,
        T_plant_room=None if tank.inside else tank.room_temperature,
        rates=Rates.of(plant.economics or Economics()),
    )


def standard_controller(plant: Plant, dt: float) -> StandardController:
    """Return the built-in controller, with the settings of a plant."""
    settings = replace(plant.heating, setback_hours="")  # each text would need its own kernel
    heating = HeatingRules(
        curve=HeatingCurve(settings=settings, house=_house(plant), emitter=_emitter(plant)),
        cooling=plant.cooling,
        backup_degree_minutes=plant.backup.degree_minutes,
        dt=dt,
    )
    return StandardController(
        targets=TargetRules(
            T_room_set=plant.house.set_point,
            T_tank_set=plant.tank.set_point,
            largest_room_shift=plant.control.band_share * plant.house.comfort_band,
            buffer_boost=plant.control.buffer_boost if plant.buffer else 0.0,
            tank_boost=plant.control.tank_boost,
        ),
        heating=heating,
        hot_water=HotWaterRules(hysteresis=plant.tank.hysteresis),
        backup=BackupRules(
            settings=plant.backup,
            shortfall_on=heating.shortfall_for_backup,
            shortfall_off=heating.shortfall_for_backup - plant.heating.degree_minutes,
        ),
        sink_rules=rules_for(plant.sink),
        speed=SpeedRules(
            min_on_time=plant.machine.protection.min_on_time,
            speed_range=plant.machine.compressor.speed_range,
            charge_speed=plant.tank.charge_speed or RATED_SPEED,
            shortfall_to_start=plant.heating.degree_minutes,
            is_left_to_machine=bool(plant.machine.control) and not plant.machine.condenser.is_air,
        ),
        pumps=PumpRules(T_tank_max=plant.tank.max_temperature, has_buffer=bool(plant.buffer)),
        priority_time=plant.tank.priority_time,
        dt=dt,
    )


def initial_state(plant: Plant, model: PlantModel, outside: Surroundings) -> PlantState:
    """Return a warm house and a charged tank, with the heat pump at rest."""
    house, emitter, T_air = plant.house, model.heating.emitter, plant.house.set_point
    T_supply = emitter.T_supply_for(house, house.load_at(outside.T_outdoor))
    lowest_charged_layer = model.hot_water.loop("condenser").span.first
    control = model.controller.initial_state(outside)
    return PlantState(
        inputs=Inputs(speed=0.0),
        commands=Commands(),
        control=control,
        heating=HeatingState(
            house=HouseState(T_air=T_air, T_mass=T_air, T_emitter=T_supply),
            buffer=(T_supply,) * plant.buffer.layers if plant.buffer else None,
            undelivered=Undelivered(heat=emitter.heat_capacity * (T_supply - T_air)),
        ),
        hot_water=HotWaterState(
            preheat=(outside.T_mains,) * plant.preheat.layers if plant.preheat else None,
            tank=tuple(
                plant.tank.set_point if layer >= lowest_charged_layer else outside.T_mains
                for layer in range(plant.tank.layers)
            ),
        ),
        disinfections=Disinfections(),
        ground=model.source.undisturbed(outside.T_source),
        Q_flow_expected=for_each_exchanger(lambda _: 0.0),
        last_step=LastStep(control=control, T_outdoor=outside.T_outdoor, T_supply=T_supply),
        meters=Meters.at_zero(has_cooling=bool(plant.cooling)),
    )


def _hot_water(plant: Plant, dt: float) -> HotWater:
    # The small loops charge first, since they hardly disturb the water that the condenser was
    # told it would get.
    ports = [*(port for port in plant.sinks if port != "condenser"), "condenser"]
    circulation = plant.circulation
    return HotWater(
        preheat=plant.preheat.over_steps_of(dt) if plant.preheat else None,
        tank=plant.tank.over_steps_of(dt),
        loops=tuple(plant.connection(port) for port in ports),
        circulation=CirculationLoop.of(circulation, plant.tank, dt) if circulation else None,
        T_tap=plant.draws.temperature,
        dt=dt,
    )


def _space_heating(plant: Plant, dt: float) -> SpaceHeating:
    return SpaceHeating(
        house=_house(plant),
        emitter=_emitter(plant),
        buffer=plant.buffer.over_steps_of(dt) if plant.buffer else None,
        m_flow=plant.loops.condenser.m_flow,
        T_cooling_set=plant.cooling.set_point if plant.cooling else None,
        losses_warm_house=plant.losses_warm_house,
        dt=dt,
    )


def _backup_heater(plant: Plant) -> BackupHeater:
    backup = plant.backup
    return BackupHeater(
        power=backup.available_power,
        T_max=plant.T_backup_limit,
        boiler_efficiency=backup.boiler_efficiency if backup.kind == "boiler" else None,
    )


def _house(plant: Plant) -> House:
    """Hide the load file's name. A text is structure, so each name would need its own kernel."""
    return replace(plant.house, load_file=plant.house.load_file and "given")


def _emitter(plant: Plant) -> Emitter:
    """Fill in the emitter's numbers and hide its kind, so that all kinds share one kernel."""
    return replace(plant.emitter.completed(plant.house), kind="")
