"""Flows, pumps and backup, sized to the machine and the house.

Each flow is the machine's rated one. A machine that states none gets the flow of EN 14511, which
warms the water by 5 K and cools the source by 3 K at its nominal point. The heating water's flow is
raised if it could not carry the design load.

Source: the pumps and the backup are our estimates. The pumps take about as much for each kg/s as
those of the default plant.
"""

import numpy as np

from building_demo.design.design_day import DesignConditions, DesignDay, steady_heat
from building_demo.design.draft import Draft, degC, kW
from building_demo.inputs.water import WATER_CP
from building_demo.parts.loops import Loops
from building_demo.plant.open_keys import is_left_out
from heatpump_component import InputError, Machine, Stream
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.properties import secondary_fluid
from heatpump_component.standard_points import en14511

_HEATING_PUMP = 100.0  # W for each kg/s
_SOURCE_PUMP = 150.0  # W for each kg/s
_EXTRA_SPREAD = 3.0  # K beyond the emitter's, which the room sensor makes up for
_SOURCE_SHARE = 0.78  # of the heat, at a COP of 4.5

_SMALLEST_BACKUP = 3e3  # W; a usual immersion heater
_BACKUP_STEP = 1e3  # W
_RECHARGE = 3.0  # the backup's power over the mean draw, so that it can reheat the tank alone

_RATED = "It is the flow for which the machine is rated."
_FLOW_PASSES = 3  # the heat hardly depends on the flows, so these settle them to a per cent


def size_flows(draft: Draft) -> None:
    """Size the flow and the pump of each loop, and those of the source."""
    machine = draft.plant.machine
    if not machine.condenser.is_air:
        if is_left_out(draft.given, "loops.condenser.m_flow"):
            draft.set("loops.condenser.m_flow", *_flow(machine, "condenser", "heating water"))
        _size_heating_pump(draft)
        _size_small_loops(draft, draft.plant.loops.condenser.m_flow / Loops().condenser.m_flow)
    if not machine.has_air_source:
        if is_left_out(draft.given, "ground.m_flow"):
            draft.set("ground.m_flow", *_flow(machine, "evaporator", "the source"))
        _size_pump(draft, "ground", "Source pump", draft.plant.ground.m_flow, _SOURCE_PUMP)


def raise_flow_to_load(draft: Draft) -> None:
    """The backup heats the same water, so the flow of a small machine may not carry the load."""
    plant, emitter = draft.plant, draft.plant.completed().emitter
    spread = emitter.design_supply_temperature - emitter.design_return_temperature + _EXTRA_SPREAD
    m_flow = plant.house.design_load / (WATER_CP * spread)
    if m_flow > plant.loops.condenser.m_flow and not plant.machine.condenser.is_air:
        reason = f"It carries the heat loss at a spread of {spread:g} K; the rated flow would not."
        draft.offer("loops.condenser.m_flow", m_flow, "Flow of heating water", reason)
        _size_heating_pump(draft)


def size_backup(draft: Draft, conditions: DesignConditions) -> None:
    """Give the backup what the machine lacks at the design temperature."""
    plant, backup = draft.plant, draft.plant.backup
    if backup.mode == "monovalent" or not is_left_out(draft.given, "backup.power"):
        return
    day, T_design = DesignDay(plant, conditions), plant.house.design_temperature
    lack, what = day.load(T_design), "the whole need"
    if backup.kind != "boiler" and backup.T_alone is None:
        lack, what = lack - day.heat(T_design), "what the heat pump lacks"
    for_tank = max(_SMALLEST_BACKUP, _RECHARGE * conditions.Q_flow_taps)
    reason = f"It covers {what} at {degC(T_design)}, which is {kW(lack)}."
    if lack < for_tank:
        reason = "It can reheat the tank alone, and the rooms need no more."
    power = _BACKUP_STEP * np.ceil(max(lack, for_tank) / _BACKUP_STEP)
    draft.set("backup.power", power, "Backup heater", reason)


def _size_heating_pump(draft: Draft) -> None:
    m_flow = draft.plant.loops.condenser.m_flow
    _size_pump(draft, "loops.condenser", "Heating pump", m_flow, _HEATING_PUMP)


def _size_pump(draft: Draft, section: str, label: str, m_flow: float, specific: float) -> None:
    reason = f"A usual pump takes {specific:g} W for each kg/s."
    draft.offer(f"{section}.pump_power", specific * m_flow, label, reason)


def _size_small_loops(draft: Draft, scale: float) -> None:
    """A small pump's power is mostly that of its electronics, so it grows slowly with the flow."""
    reason = "It is scaled to the size of the machine."
    for port in draft.plant.sinks:
        if port != "condenser":
            usual, key = Loops()[port], f"loops.{port}"
            draft.offer(f"{key}.m_flow", scale * usual.m_flow, f"Flow of the {port}", reason)
            power = scale**0.5 * usual.pump_power
            draft.offer(f"{key}.pump_power", power, f"Pump of the {port}", reason, digits=2)


def _flow(machine: Machine, port: str, of: str) -> tuple[float, str, str]:
    """Return the flow through a main port, with its label and its reason."""
    if rated := getattr(machine, port).m_flow_rated:
        return rated, f"Flow of {of}", _RATED
    reason = "It is the flow with which EN 14511 would test the machine."
    return _test_flows(machine)[port], f"Flow of {of}", reason


def _test_flows(machine: Machine) -> dict[str, float]:
    source = en14511.source_of(machine)
    T_source = source.T_in(en14511.NOMINAL_OUTDOOR_CELSIUS)
    T_return = ZERO_CELSIUS + en14511.NOMINAL_OUTLET_CELSIUS - en14511.NOMINAL_RISE
    source_rate = secondary_fluid(machine.evaporator.fluid).cp * source.temperature_change
    heat = machine.condenser.UA * en14511.NOMINAL_RISE  # a first guess
    flows = {}
    for _ in range(_FLOW_PASSES + 1):
        flows["condenser"] = heat / (WATER_CP * en14511.NOMINAL_RISE)
        flows["evaporator"] = _SOURCE_SHARE * heat / source_rate
        streams = Stream(T_source, flows["evaporator"]), Stream(T_return, flows["condenser"])
        if not (heat := steady_heat(machine, *streams, speed=1.0)):
            raise InputError(
                f"the machine {machine.name} states no rated flows, and does not run at its "
                "nominal point; expected loops.condenser.m_flow and ground.m_flow"
            )
    return flows
