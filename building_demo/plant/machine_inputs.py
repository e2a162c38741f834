"""From the controller's commands to the machine's inputs.

A pump that is on drives its loop's set flow through the port. The temperature that goes with it is
the mean of the water that will leave the vessel or the ground during the coming step. That is slow
to work out, so we skip it in the many steps in which those pumps stand still.
"""

from dataclasses import replace

from building_demo.control.interface import Commands
from building_demo.inputs.surroundings import Surroundings
from building_demo.inputs.water import WATER_CP
from building_demo.parts.hot_water import LoopSensors
from building_demo.plant.model import PlantModel, PlantState, T_from_rooms, loop_sensors
from heatpump_component import Inputs, Stream
from heatpump_component.core.tracing import Condition, Real, any_of, maximum, only_if, where
from heatpump_component.ports import ROOM_TEMPERATURE


def machine_inputs(model: PlantModel, state: PlantState, outside: Surroundings) -> Inputs:
    """Return the machine's inputs for the step in which `state.commands` hold."""
    commands, pumps = state.commands, state.commands.pumps
    m_flows = {loop.port: loop.m_flow for loop in model.hot_water.loops}

    T_condenser = only_if(
        model.sink.serves_tank(commands.to_tank),
        LoopSensors.T_to_machine,
        loop_sensors(model, state),
        "condenser",
        otherwise=T_from_rooms(model, state),
    )
    T_source, T_desuperheater, T_subcooler = only_if(
        any_of(pumps.evaporator, pumps.desuperheater, pumps.subcooler),
        _other_inlets,
        model,
        state,
        otherwise=(state.ground.T_brine, ROOM_TEMPERATURE, ROOM_TEMPERATURE),
    )
    # With the compressor off no moisture can condense, so the air is then taken as dry.
    X_condenser = where(commands.speed > 0, model.sink.X_to_machine, 0.0)

    def small_stream(port: str, T_in: Real) -> Stream:
        return Stream(T_in, _flow(pumps[port], m_flows[port])) if port in m_flows else Stream()

    condenser = Stream(T_condenser, _flow(pumps.condenser, m_flows["condenser"]), X_condenser)
    return Inputs(
        evaporator=Stream(T_source, _flow(pumps.evaporator, model.source_flow), outside.X_source),
        condenser=_with_set_point(condenser, model, commands),
        desuperheater=small_stream("desuperheater", T_desuperheater),
        subcooler=small_stream("subcooler", T_subcooler),
        engine=Stream(T_condenser, _flow(pumps.engine, m_flows["condenser"])),
        speed=commands.speed,
        T_room=state.heating.house.T_air if model.T_plant_room is None else model.T_plant_room,
        mode=where(commands.machine_cools, 1.0, 0.0),
    )


def _with_set_point(stream: Stream, model: PlantModel, commands: Commands) -> Stream:
    """Hand a machine with its own control the supply temperature, or the duty that gives it."""
    if model.machine_follows is None:
        return stream
    is_set = commands.T_out_set > 0
    if model.machine_follows == "T_out":
        return replace(stream, T_out_set=where(is_set, commands.T_out_set, stream.T_out_set))
    rise = where(commands.machine_cools, -1.0, 1.0) * (commands.T_out_set - stream.T_in)
    duty = maximum(stream.m_flow * WATER_CP * rise, 0)
    return replace(stream, Q_flow_set=where(is_set, duty, stream.Q_flow_set))


def _other_inlets(model: PlantModel, state: PlantState) -> tuple[Real, Real, Real]:
    """Return the temperatures that enter the evaporator, the desuperheater and the subcooler."""
    loops = loop_sensors(model, state)

    def T_from_loop(port: str) -> Real:
        return loops.T_to_machine(port) if port in loops.ports else ROOM_TEMPERATURE

    T_source = model.source.T_supply(state.ground, state.Q_flow_expected.evaporator)
    return T_source, T_from_loop("desuperheater"), T_from_loop("subcooler")


def _flow(pump_is_on: Condition, m_flow: Real) -> Real:
    return where(pump_is_on, m_flow, 0.0)
