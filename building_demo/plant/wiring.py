"""The plant's step: how its parts are joined to each other, to the machine and to the controller.

    source --> evaporator
    condenser --> [gas engine] --> backup --> three-way valve --> tank --> taps
                                                    +--> [buffer] --> emitter --> rooms
    [desuperheater] --> tank
    [subcooler] --> tank or [preheat tank]

Parts in brackets are optional. An indoor air unit gives the condenser's heat straight to the
emitter; see `parts/sinks.py`.

The machine has just taken its step. The plant then

1. moves its parts on by the heat that the machine reports, and meters what flowed;
2. reads its sensors, and asks the controller for new commands;
3. turns those into the machine's next inputs.

Nothing here decides when anything runs: that is the controller's job.

Plant and machine are coupled by energy. The machine sees the mean of the water that will leave
during the step, and the water returns at whatever temperature carries the heat that it reports.
So the energy balance closes at any length of step.

Source: plain energy balances.
Range: steps up to `Plant.longest_step`.
"""

from dataclasses import dataclass, replace

from building_demo.control.interface import Sensors
from building_demo.control.overrides import Overrides
from building_demo.inputs.surroundings import Surroundings
from building_demo.inputs.water import WATER_CP
from building_demo.parts.connections import LoopFlow
from building_demo.parts.disinfection import Disinfections
from building_demo.parts.hot_water import HotWaterState
from building_demo.parts.layers import T_layer
from building_demo.plant.flows import Step
from building_demo.plant.machine_inputs import machine_inputs
from building_demo.plant.machine_signals import MachineSignals
from building_demo.plant.model import LastStep, PlantModel, PlantState, T_from_rooms, loop_sensors
from building_demo.plant.modes import mode_of
from heatpump_component import Stream
from heatpump_component.core.tracing import Real, all_of, clip, negate, only_if, where
from heatpump_component.ports import for_each_exchanger


@dataclass(frozen=True, kw_only=True)
class _Supply:
    """The heat of condenser, gas engine and backup in one step, and where it went."""

    to_tank: LoopFlow
    to_heating: LoopFlow
    Q_flow_backup: Real
    Q_flow_dumped: Real


def step(
    model: PlantModel, state: PlantState, machine: MachineSignals, outside: Surroundings
) -> PlantState:
    """Return the plant after the step that the machine has just taken with `state.inputs`."""
    supply = _supply(model, state, machine)
    return _decide(model, _move_parts(model, state, machine, outside, supply), outside)


def override(
    model: PlantModel, state: PlantState, overrides: Overrides, outside: Surroundings
) -> PlantState:
    """Return the plant as it would be, had these overrides been set before its last step ended.

    `outside` are the surroundings of that step.
    """
    return _decide(model, replace(state, overrides=overrides), outside)


def _decide(model: PlantModel, state: PlantState, outside: Surroundings) -> PlantState:
    """Return the state with the commands and the machine's inputs for the coming step."""
    sensors = _read_sensors(model, state)
    control, commands = model.controller.step(state.last_step.control, sensors, outside)
    state = replace(state, control=control, commands=commands)
    return replace(state, inputs=machine_inputs(model, state, outside))


def _supply(model: PlantModel, state: PlantState, machine: MachineSignals) -> _Supply:
    """The water passes the condenser, an engine and the backup. Each heats it up to its limit."""
    made = machine.condenser.Q_flow + machine.engine.Q_flow
    dumped = 0.0
    if model.T_engine_limit is not None:
        too_much = made - _Q_flow_to_reach(model, state, model.T_engine_limit)
        dumped = clip(too_much, 0, machine.engine.Q_flow)
    to_water, to_emitter = model.sink.share_out(made - dumped, machine.Q_flow_latent)
    backup = only_if(state.commands.backup_on, _backup_heat, model, state, to_water, otherwise=0.0)

    at_valve = LoopFlow(state.inputs.condenser.m_flow, to_water + backup)
    past_tank = where(state.commands.to_tank, LoopFlow(), at_valve)
    return _Supply(
        to_tank=where(state.commands.to_tank, at_valve, LoopFlow()),
        to_heating=LoopFlow(past_tank.m_flow, past_tank.Q_flow + to_emitter),
        Q_flow_backup=backup,
        Q_flow_dumped=dumped,
    )


def _backup_heat(model: PlantModel, state: PlantState, Q_flow_machine: Real) -> Real:
    """A flow switch keeps the heater off while no water passes it."""
    Q_flow = model.backup.Q_flow(_Q_flow_to_reach(model, state, model.backup.T_max), Q_flow_machine)
    return where(state.inputs.condenser.m_flow > 0, Q_flow, 0.0)


def _Q_flow_to_reach(model: PlantModel, state: PlantState, T_limit: Real) -> Real:
    """Return the heat flow that brings the water of the condenser's loop to `T_limit`."""
    T_from_tank = loop_sensors(model, state).T_to_machine("condenser")
    T_return = where(state.commands.to_tank, T_from_tank, model.heating.T_return(state.heating))
    return model.hot_water.loop("condenser").m_flow * WATER_CP * (T_limit - T_return)


def _move_parts(
    model: PlantModel,
    state: PlantState,
    machine: MachineSignals,
    outside: Surroundings,
    supply: _Supply,
) -> PlantState:
    """Return the state with tanks, house, source and meters one step on."""
    inputs, commands = state.inputs, state.commands

    charges = _charges(model, state, machine, supply)
    is_circulating = all_of(commands.circulation_pump, outside.circulating > 0)
    hot_water, hot_water_heats = model.hot_water.step(
        state.hot_water, charges, outside, T_room=inputs.T_room, is_circulating=is_circulating
    )

    hot_water_losses = hot_water_heats.standing_loss + hot_water_heats.circulation_loss
    heating, heating_flows = model.heating.step(
        state.heating,
        supply.to_heating,
        outside,
        T_supply_set=commands.T_supply_set,
        T_room=inputs.T_room,
        hot_water_losses=hot_water_losses / model.dt,
        is_cooling=commands.is_cooling_season,
    )

    # The source pump's heat enters the brine.
    P_source_pump = _pump_power(inputs.evaporator, model.source_pump_power)
    extraction = machine.evaporator.Q_flow - P_source_pump
    ground, Q_flow_ground = model.source.step(state.ground, extraction, outside.T_source)

    P_pumps = {
        loop.port: _pump_power(inputs[loop.port], loop.pump_power) for loop in model.hot_water.loops
    }
    P_loop_pumps = sum(P_pumps.values())
    if circulation := model.hot_water.circulation:
        P_pumps["circulation"] = where(is_circulating, circulation.pump_power, 0.0)
    serves_tank = model.sink.serves_tank(commands.to_tank)
    too_cold, too_warm = model.heating.discomfort(heating, heating_flows, outside)
    happened = Step(
        dt=model.dt,
        outside=outside,
        commands=commands,
        machine=machine,
        hot_water=hot_water_heats,
        rooms=heating_flows,
        backup=model.backup,
        Q_flow_backup=supply.Q_flow_backup,
        Q_flow_dumped=supply.Q_flow_dumped,
        Q_flow_to_tank=supply.to_tank.Q_flow,
        Q_flow_to_heating=supply.to_heating.Q_flow,
        Q_flow_ground=Q_flow_ground,
        P_standby=model.standby_power,
        P_source_pump=P_source_pump,
        P_condenser_pump=P_pumps["condenser"],
        P_loop_pumps=P_loop_pumps,
        P_other_pumps=sum(P_pumps.values()),
        condenser_serves_tank=serves_tank,
        is_for_cooling=all_of(commands.is_cooling_season, negate(serves_tank)),
        too_cold=too_cold,
        too_warm=too_warm,
    )
    last_step = LastStep(
        control=state.control,
        T_outdoor=outside.T_outdoor,
        T_supply=model.heating.T_supply(heating, heating_flows.to_emitter),
        mode=mode_of(happened),
        T_discharge=machine.T_discharge,
        is_running=machine.is_running,
        has_tripped=all_of(commands.speed > 0, machine.is_stopped_by_protection),
        run_time=machine.run_time,
    )

    expected = {port: charge.Q_flow for port, charge in charges.items()}
    expected["evaporator"] = where(machine.is_running, extraction, state.Q_flow_expected.evaporator)
    return replace(
        state,
        heating=heating,
        hot_water=hot_water,
        disinfections=_disinfections(model, state.disinfections, hot_water, outside),
        ground=ground,
        Q_flow_expected=for_each_exchanger(lambda port: expected.get(port, 0.0)),
        last_step=last_step,
        meters=state.meters.after(happened),
    )


def _charges(
    model: PlantModel, state: PlantState, machine: MachineSignals, supply: _Supply
) -> dict[str, LoopFlow]:
    """Return what the loop from each port brings to its hot-water vessel."""
    charges = {}
    for loop in model.hot_water.loops:
        port = loop.port
        if port == "condenser":
            from_machine = supply.to_tank
        else:
            from_machine = LoopFlow(state.inputs[port].m_flow, machine[port].Q_flow)
        charges[port] = loop.into_vessel(from_machine, state.Q_flow_expected[port])
    return charges


def _pump_power(stream: Stream, power: Real) -> Real:
    return where(stream.m_flow > 0, power, 0.0)


def _disinfections(
    model: PlantModel, before: Disinfections, hot_water: HotWaterState, outside: Surroundings
) -> Disinfections:
    if model.T_disinfection is None:
        return Disinfections()
    return before.step(
        is_due=outside.disinfecting > 0,
        T_tank=T_layer(hot_water.tank, model.stop_sensor_layer),
        T_required=model.T_disinfection,
    )


def _read_sensors(model: PlantModel, state: PlantState) -> Sensors:
    last = state.last_step
    return Sensors(
        T_air=state.heating.house.T_air,
        T_supply=model.heating.T_at_sensor(state.heating, last.T_supply),
        T_from_rooms=T_from_rooms(model, state),
        T_tank_start=T_layer(state.hot_water.tank, model.start_sensor_layer),
        T_tank_stop=T_layer(state.hot_water.tank, model.stop_sensor_layer),
        loops=loop_sensors(model, state),
        disinfection_begins=state.disinfections.begins,
        disinfection_is_pending=state.disinfections.is_pending,
        T_discharge=last.T_discharge,
        is_running=last.is_running,
        has_tripped=last.has_tripped,
        run_time=last.run_time,
        overrides=state.overrides,
    )
