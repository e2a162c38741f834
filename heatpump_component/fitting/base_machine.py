"""The build of the machine that is fitted: which parts it has, and what is assumed of them.

Any number here that has a prior is only a placeholder. All others are our estimates, and a user's
settings replace them.
"""

from typing import Any

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.io.documents import apply_settings, build_record
from heatpump_component.fitting.evidence import SOURCE_FLUIDS, Evidence
from heatpump_component.machine import Machine
from heatpump_component.parts.compressors.compressor import ALLOWED_SPEEDS
from heatpump_component.parts.compressors.displacement import EFFICIENCY_KEYS
from heatpump_component.parts.volume_flows import fluids_of_rated_flows, to_mass_flows

_T_DISCHARGE_HELD = "120 degC"  # about where oil and motor set a limit
_HIGHEST_EVAPORATING = "25 degC"  # it matters in a defrost, which takes its heat from hot water
_AIR_FLOW_EXPONENT = 0.5  # a coil's UA follows the flow of air with it, as in the presets


def base_machine(evidence: Evidence, is_inverter: bool, cools: bool) -> Machine:
    """Return a machine with what is known of it, and placeholders for what the fit will find."""
    if evidence.source not in SOURCE_FLUIDS:
        expected = ", ".join(SOURCE_FLUIDS)
        raise InputError(f"source is {quoted(evidence.source)}; expected one of {expected}")
    document: dict[str, Any] = {
        "refrigerant": evidence.refrigerant,
        "reversible": cools,
        "compressor": {
            "swept_volume": 1,
            "volumetric_efficiency": [1, -0.03],  # the fit keeps the 1, and replaces the slope
            "isentropic_efficiency": [0.6],
        },
        "evaporator": {"UA": 1, "fluid": SOURCE_FLUIDS[evidence.source]},
        "condenser": {"UA": 1},
    }
    named = {key.partition(".")[0] for key, value in evidence.settings.items() if value is not None}
    if "lines" not in named:
        document["compressor"]["T_discharge_held"] = _T_DISCHARGE_HELD
    if evidence.sets("compressor.pistons", "compressor.map"):
        del document["compressor"]["swept_volume"]
    if evidence.sets("compressor.map"):
        for key in EFFICIENCY_KEYS:
            del document["compressor"][key]
    if is_inverter:
        document["compressor"] |= {"drive_loss": 0, "speed_range": list(ALLOWED_SPEEDS)}
        document["compressor"]["speed_efficiency"] = [1, 0, 0]
    if is_inverter and any("speed" in point.values for point in evidence.points):
        document["compressor"]["friction_loss"] = 0  # without speeds, no data could show it
    if is_inverter or evidence.source == "air":
        document["compressor"]["leakage"] = 0
    if evidence.source == "air":
        document["max_evaporating_temperature"] = _HIGHEST_EVAPORATING
        document["frost"] = {"limit": 1, "timer_interval": 1}
    for port in ("desuperheater", "subcooler"):
        if any(point.values.get(f"{port}.m_flow") for point in evidence.points):
            document[port] = {"UA": 1}
    _refuse_odd_settings(evidence, is_inverter)
    apply_settings(document, evidence.settings)
    to_mass_flows(document, Machine, fluids_of_rated_flows(document))

    machine = build_record(Machine, document)
    if machine.engine or machine.condenser.is_air:
        raise InputError("the fit takes only electric machines that heat water")
    if machine.has_air_source:
        stated = {name for point in evidence.points for name in point.values}
        knows_air_flow = bool(stated & {"evaporator.m_flow", "evaporator.fan_speed"})
        machine = _with_fan(document, follows_compressor=is_inverter and not knows_air_flow)
    machine.check()
    return machine


def _refuse_odd_settings(evidence: Evidence, is_inverter: bool) -> None:
    """Refuse settings that could only change a placeholder, or that contradict the data."""
    for key in evidence.settings:
        whole, bracket, _ = key.partition("[")
        if bracket and whole.startswith("compressor.speed_"):
            raise InputError(f"{key} cannot be set before the fit; give the whole of {whole}")
    if is_inverter and evidence.settings.get("compressor.speed_range", ALLOWED_SPEEDS) is None:
        raise InputError(
            "compressor.speed_range is none, but the data are those of an inverter; leave it out"
        )


def _with_fan(document: dict[str, Any], *, follows_compressor: bool) -> Machine:
    """The published power includes the fan. Building it in keeps a plant from adding its own."""
    fan = {"m_flow_rated": 1, "fan_power": 0, "flow_exponent": _AIR_FLOW_EXPONENT}
    if follows_compressor and document["evaporator"].get("fan_power", 0) is not None:
        fan["fan_speed_exponent"] = 0
    return build_record(Machine, document | {"evaporator": fan | document["evaporator"]})
