"""All that acts on the plant from outside during one step, and that the plant cannot influence."""

from dataclasses import dataclass

from heatpump_component.core.tracing import Real


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """The values for one step. A quantity that the plant does not use is zero."""

    T_outdoor: Real = 0.0
    """The temperature of the outdoor air [K]."""
    solar_gain: Real = 0.0
    """The sunshine that enters the rooms [W]."""
    T_mains: Real = 0.0
    """The temperature of the cold mains water [K]."""
    Q_flow_draw: Real = 0.0
    """The heat flow that is wanted at the hot-water taps [W]."""
    heating_load: Real = 0.0
    """The load of a house whose load is given [W]."""
    T_source: Real = 0.0
    """The temperature of a source other than boreholes: outdoor air, water or a table [K]."""
    X_source: Real = 0.0
    """The humidity ratio of outdoor air that is the source [kg of water per kg of dry air]."""
    blocked: Real = 0.0
    """1 within the blocked hours, in which compressor and electric backup are cut off; else 0."""
    circulating: Real = 0.0
    """1 within the hours of the circulation pump; else 0."""
    disinfecting: Real = 0.0
    """1 within the time that the weekly disinfection may take; else 0."""
    setback: Real = 0.0
    """How far the rooms' schedule lies below `house.set_point` [K]."""
    tank_is_barred: Real = 0.0
    """1 outside the hours in which the tank may be charged; else 0."""
    sg_ready: Real = 0.0
    """The grid's SG Ready signal, 1 to 4."""
    urge: Real = 0.0
    """What the plant's strategy advises: from -1 to put heating off, to 1 to store heat."""
    P_pv: Real = 0.0
    """The electric power of the PV array, after its inverter [W]."""
    P_household: Real = 0.0
    """The electric power of all else in the house but the plant [W]."""
    price: Real = 0.0
    """The price of a kWh from the grid."""
    CO2_factor: Real = 0.0
    """The kilograms of CO2 emitted for a kWh from the grid."""
    begins_row: Real = 0.0
    """1 in the first step of each row of the result's series, where its peaks start anew."""
