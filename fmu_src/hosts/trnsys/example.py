"""The example decks' simulation, and the results that a user should find in TRNSYS."""

from fmu_src.hosts.trnsys.component import Component, Slot
from heatpump_component import HeatPump
from heatpump_component.core.schema.records import by_name
from heatpump_component.core.schema.units import HOUR

HOURS = 6
STEP = 0.05  # h

_PRINTED = (
    *("evaporator.T_out", "condenser.T_out", "condenser.Q_flow", "P_el", "P_fuel", "status"),
    *("condenser.Q", "E_el", "E_fuel"),
)


def printed_outputs(component: Component) -> list[Slot]:
    """Return those of the main outputs that the machine has."""
    slots = {slot.name: slot for slot in component.outputs}
    return [slots[name] for name in _PRINTED if name in slots]


def last_row(component: Component) -> list[tuple[Slot, float]]:
    """Return the printed outputs at the example's end, by the Python API, in TRNSYS's units."""
    heat_pump = HeatPump(component.model.machine)
    outputs = heat_pump.step(component.model.start, 0)
    for _ in range(round(HOURS / STEP)):
        outputs = heat_pump.step(component.model.start, STEP * HOUR)
    values = by_name(outputs)
    return [
        (slot, slot.unit.conversion.from_si(values[slot.name]))
        for slot in printed_outputs(component)
    ]
