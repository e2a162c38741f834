"""The plant's step: take what the heat pump reports, move on, and command its next step.

Plant and machine are coupled by energy. The machine sees the mean of the water that will leave
during the step, and the water returns at whatever temperature carries the heat that it reports.
"""

from dataclasses import dataclass, replace
from typing import Any

from building_demo.inputs.draws import WATER_CP
from building_demo.inputs.timeline import Surroundings
from building_demo.plant.controls import Controller, ControlState, Sensors
from building_demo.plant.ground import Borehole, GroundState
from building_demo.plant.house import HouseState, step_house
from building_demo.plant.layers import Layers, Span, T_layer, T_leaving
from building_demo.plant.loops import Loop
from building_demo.plant.plant import Plant
from building_demo.plant.tank import SteppedTank
from heatpump_component import Inputs, Outputs, Status, Stream
from heatpump_component.core.records import numbers, rebuild
from heatpump_component.core.tracing import (
    Real,
    all_of,
    any_of,
    branch,
    maximum,
    where,
)
from heatpump_component.ports import for_each_port
from heatpump_component.properties import liquid

_WORTH_PUMPING = 5.0  # K between the refrigerant and a small loop's water


@dataclass(frozen=True, kw_only=True)
class Connection:
    """A loop, and the tank's layers between its ports."""

    port: str
    loop: Loop
    span: Span


@dataclass(frozen=True, kw_only=True)
class PlantModel:
    """A plant's numbers for one length of step."""

    dt: Real
    controller: Controller
    tank: SteppedTank
    start_layer: Real
    stop_layer: Real
    T_tap: Real
    condenser: Connection
    small_loops: tuple[Connection, ...]
    borehole: Borehole
    source_flow: Real
    source_pump_power: Real


@dataclass(frozen=True, kw_only=True)
class Report:
    """The heat pump's outputs that the plant listens to, under their public names."""

    @dataclass(frozen=True)
    class Port:
        Q_flow: Real

    evaporator: Port
    condenser: Port
    desuperheater: Port
    subcooler: Port
    T_discharge: Real
    run_time: Real
    status: Real

    @classmethod
    def of(cls, outputs: Outputs) -> "Report":
        ports = for_each_port(lambda port: cls.Port(outputs[port].Q_flow))
        others = {name: getattr(outputs, name) for name in ("T_discharge", "run_time", "status")}
        return cls(**vars(ports), **others)


@dataclass(frozen=True, kw_only=True)
class Meters:
    """Joules since the start, and one time."""

    backup: Real = 0.0
    source_pump: Real = 0.0
    other_pumps: Real = 0.0
    space_heating: Real = 0.0
    hot_water: Real = 0.0
    unmet_space_heating: Real = 0.0
    unmet_hot_water: Real = 0.0
    tank_loss: Real = 0.0
    ground: Real = 0.0
    gains: Real = 0.0
    house_loss: Real = 0.0
    cold_time: Real = 0.0


@dataclass(frozen=True, kw_only=True)
class PlantState:
    command: Inputs
    """For the heat pump's coming step."""
    control: ControlState
    house: HouseState
    layers: Layers
    ground: GroundState
    extraction: Real
    """The heat flow that the last running step took from the brine: the forecast for the next."""
    T_outdoor: Real
    meters: Meters


def plant_model(plant: Plant, dt: float) -> PlantModel:
    def connection(port: str) -> Connection:
        loop = plant.loops[port]
        return Connection(
            port=port, loop=loop, span=plant.tank.span(loop.leaves_at, loop.returns_at)
        )

    return PlantModel(
        dt=dt,
        controller=Controller(
            house=plant.house,
            emitter=plant.emitter,
            tank=plant.tank,
            heating=plant.heating,
            backup=plant.backup,
            min_on_time=plant.machine.protection.min_on_time,
        ),
        tank=plant.tank.over_steps_of(dt),
        start_layer=plant.tank.layer_at(plant.tank.start_sensor),
        stop_layer=plant.tank.layer_at(plant.tank.stop_sensor),
        T_tap=plant.draws.temperature,
        condenser=connection("condenser"),
        small_loops=tuple(connection(port) for port in plant.sinks if port != "condenser"),
        borehole=plant.ground.over_steps_of(dt, liquid(plant.machine.evaporator.fluid)),
        source_flow=plant.ground.m_flow,
        source_pump_power=plant.ground.pump_power,
    )


def initial_state(model: PlantModel, outside: Surroundings) -> PlantState:
    """Return a warm house and a charged tank, with the heat pump at rest."""
    house, emitter, tank = model.controller.house, model.controller.emitter, model.controller.tank
    T_air, T_emitter = house.set_point, emitter.T_supply_for(house, outside.T_outdoor)
    return PlantState(
        command=Inputs(speed=0.0),
        control=ControlState(T_outdoor_damped=outside.T_outdoor),
        house=HouseState(T_air=T_air, T_mass=T_air, T_emitter=T_emitter),
        layers=tuple(
            tank.set_point if index >= model.condenser.span.first else outside.T_mains
            for index in range(tank.layers)
        ),
        ground=model.borehole.undisturbed(),
        extraction=0.0,
        T_outdoor=outside.T_outdoor,
        meters=Meters(),
    )


def step(model: PlantModel, state: PlantState, report: Report, outside: Surroundings) -> PlantState:
    dt, controller, command = model.dt, model.controller, state.command
    to_tank = state.control.to_tank
    backup = where(state.control.backup_on, controller.backup.power, 0.0)
    supplied = report.condenser.Q_flow + backup
    heating = where(to_tank, 0.0, supplied)

    # The small loops go first, as they hardly disturb what the condenser was promised.
    layers = state.layers
    for small in model.small_loops:
        Q_flow = getattr(report, small.port).Q_flow
        layers = model.tank.charge(layers, small.span, command[small.port].m_flow * dt, Q_flow * dt)
    through_tank = where(to_tank, command.condenser.m_flow, 0.0)
    layers = model.tank.charge(layers, model.condenser.span, through_tank * dt, supplied * dt)
    layers, hot_water = model.tank.draw(
        layers, outside.draw_power * dt, model.T_tap, outside.T_mains
    )
    layers, tank_loss = model.tank.stand(layers, command.T_room)

    house, house_flows = step_house(
        controller.house,
        controller.emitter,
        state.house,
        heating=heating,
        gains=controller.house.internal_gains + (tank_loss / dt if controller.tank.inside else 0.0),
        sunshine=outside.solar_gain,
        T_outdoor=outside.T_outdoor,
        dt=dt,
    )

    source_pump = where(command.evaporator.m_flow > 0, model.source_pump_power, 0.0)
    extraction = report.evaporator.Q_flow - source_pump
    ground, from_ground = model.borehole.step(state.ground, extraction)

    is_running = report.status == Status.RUNNING
    sensors = Sensors(
        T_outdoor=outside.T_outdoor,
        T_air=house.T_air,
        T_supply=house.T_emitter + heating / (model.condenser.loop.m_flow * WATER_CP),
        T_tank_start=T_layer(layers, model.start_layer),
        T_tank_stop=T_layer(layers, model.stop_layer),
        is_running=is_running,
        has_tripped=all_of(command.speed > 0, report.status >= Status.HIGH_PRESSURE),
        run_time=report.run_time,
    )
    control = controller.step(state.control, sensors, dt)

    loops = (model.condenser, *model.small_loops)
    pumps = sum(where(command[c.port].m_flow > 0, c.loop.pump_power, 0.0) for c in loops)
    unmet_power = controller.house.unmet_power(house.T_air)
    metered = Meters(
        backup=backup * dt,
        source_pump=source_pump * dt,
        other_pumps=pumps * dt,
        space_heating=house_flows.emitted * dt,
        hot_water=hot_water,
        unmet_space_heating=unmet_power * dt,
        unmet_hot_water=maximum(outside.draw_power * dt - hot_water, 0),
        tank_loss=tank_loss,
        ground=from_ground * dt,
        gains=(controller.house.internal_gains + outside.solar_gain) * dt,
        house_loss=house_flows.lost * dt,
        cold_time=where(unmet_power > 0, dt, 0.0),
    )
    after = replace(
        state,
        control=control,
        house=house,
        layers=layers,
        ground=ground,
        extraction=where(is_running, extraction, state.extraction),
        T_outdoor=outside.T_outdoor,
        meters=rebuild(
            metered, map(sum, zip(numbers(state.meters), numbers(metered), strict=True))
        ),
    )
    return replace(
        after,
        command=branch(control.compressor_on, _call_for_heat, _stand_by, model, after, report),
    )


def _stand_by(model: PlantModel, state: PlantState, report: Report) -> Inputs:
    tank, circulating = model.controller.tank, state.control.in_season
    return Inputs(
        speed=0.0,
        evaporator=Stream(state.ground.T_brine, 0.0),
        condenser=Stream(
            state.house.T_emitter, where(circulating, model.condenser.loop.m_flow, 0.0)
        ),
        T_room=state.house.T_air if tank.inside else tank.room_temperature,
    )


def _call_for_heat(model: PlantModel, state: PlantState, report: Report) -> Inputs:
    def T_from_tank(connection: Connection) -> Real:
        amount = model.tank.amount(connection.loop.m_flow * model.dt)
        return T_leaving(state.layers, connection.span, amount)

    T_condenser = where(state.control.to_tank, T_from_tank(model.condenser), state.house.T_emitter)
    streams: dict[str, Any] = {
        "evaporator": Stream(
            model.borehole.T_supply(state.ground, state.extraction), model.source_flow
        ),
        "condenser": Stream(T_condenser, model.condenser.loop.m_flow),
    }

    # A small pump runs only while its exchanger can give heat and its part of the tank has room.
    is_running, is_starting = report.status == Status.RUNNING, state.command.speed == 0
    for small in model.small_loops:
        T_in = T_from_tank(small)
        if small.port == "desuperheater":
            is_hotter = any_of(is_starting, report.T_discharge > T_in + _WORTH_PUMPING)
        else:
            is_hotter = T_condenser > T_in + _WORTH_PUMPING
        has_room = T_layer(state.layers, small.span.end - 1) < model.controller.tank.max_temperature
        runs = all_of(any_of(is_running, is_starting), is_hotter, has_room)
        streams[small.port] = Stream(T_in, where(runs, small.loop.m_flow, 0.0))
    return replace(_stand_by(model, state, report), speed=1.0, **streams)
