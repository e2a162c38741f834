"""The rows of text that the terminal and the report both show of a replay."""

from collections.abc import Iterator

from building_demo.monitoring.calibration import Calibrated
from building_demo.monitoring.consumption import CONSUMERS
from building_demo.monitoring.result import Replay
from heatpump_component import Machine
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.keys import dotted_keys

_LEAST_SHOWN = 0.05  # kWh

_OTHER_ENERGIES = {
    "fuel": "Fuel",
    "unmet": "Heat that the machine cannot give",
    "other_ports": "Further heat at the other ports",
}


def breakdown(result: Replay) -> Iterator[tuple[str, str]]:
    """Yield a label and a value for each part of the prediction."""
    energy, totals, installation = result.energy_kWh, result.totals, result.installation
    labels = {name: flow.title for name, flow in CONSUMERS.items()}
    labels["standby"] += f" ({result.machine.standby_power:.3g} W)"
    labels["other_pumps"] = f"circulation pump ({installation.pump_power:.0f} W)"
    if installation.source_pump_power:
        labels["source_pump"] = f"source pump ({installation.source_pump_power:.0f} W)"
    elif result.machine.has_air_source:
        labels["source_pump"] = "fans"
    for name, label in labels.items():
        if name in energy:
            yield f"{label[0].upper()}{label[1:]}, kWh", f"{energy[name]:,.1f}"
        if name == "compressor":
            allowance = f"field allowance ({result.machine.field_allowance:.1%})"
            yield f"  of which {allowance}, kWh", f"{energy['field_allowance']:,.1f}"
    for name, label in _OTHER_ENERGIES.items():
        if abs(energy.get(name, 0)) >= _LEAST_SHOWN:
            yield f"{label}, kWh", f"{energy[name]:,.1f}"
    yield "Running hours", f"{totals['run_hours']:,.1f}"
    yield "Starts (the real unit may need far fewer)", f"{totals['starts']:,.0f}"
    if result.machine.frost:
        yield "Defrosts", f"{totals['defrosts']:,.0f}"


def changes(calibrated: Calibrated) -> Iterator[list[str]]:
    """Yield the name of each fitted number, its values before and after, and any remark."""
    keys = dotted_keys(Machine)
    for change in calibrated.changes:
        declared = keys[change.name].declaration if change.name in keys else None
        values = [
            declared.show(value, digits=3) if isinstance(declared, Quantity) else f"{value:z.3f}"
            for value in (change.before, change.after)
        ]
        yield [change.name, *values, "" if change.is_fixed else "not fixed"]
