"""What the certificates of many makers say of heat pumps: the priors of a fit.

Each entry is the centre and the width of a number that `priors` defines. `learning` has the method,
and `python tests/population.py` runs it again. The makers are half of those in the data, so that
the other half can judge the fit.

Source: learnt from certificates of the Heat Pump KEYMARK (EHPA), as hplib (Forschungszentrum
Jülich) has collected them, under CC BY 4.0.
Range: units for R32, R290, R410A and R407C that heat water. Nearly all the air units are
inverters. A number that certificates hardly fix, such as the fan's, stays near our first estimate.
"""

# 160 machines of 32 makers
AIR = {
    "leakage": (0.000132, 0.00039),
    "efficiency_0": (-0.234, 0.43),
    "efficiency_1": (-0.503, 0.79),
    "efficiency_2": (0.0458, 0.32),
    "efficiency_3": (0.00508, 0.22),
    "efficiency_4": (-0.0573, 0.1),
    "best_speed": (0.428, 0.18),
    "speed_penalty": (0.481, 0.18),
    "drive_loss": (0.00326, 0.91),
    "evaporator_difference": (2.71, 0.34),
    "condenser_difference": (3.06, 0.51),
    "casing_loss": (0.0003, 0.00058),
    "air_cooling": (3.11, 0.29),
    "fan_power": (0.00916, 0.6),
    "fan_exponent": (0.473, 0.22),
    "frost_blocking": (0.471, 0.22),
    "defrost_efficiency": (0.461, 0.43),
    "defrost_interval": (2.61, 0.84),
    "superheat": (3.85, 0.23),
    "subcooling": (2.83, 0.33),
    "least_ratio": (1.5, 0.1),
}

# 61 machines of 12 makers
LIQUID = {
    "leakage": (1.46e-05, 0.00027),
    "efficiency_0": (0.48, 0.59),
    "efficiency_1": (0.467, 0.84),
    "efficiency_2": (-0.122, 0.28),
    "efficiency_3": (0.0642, 0.19),
    "efficiency_4": (-0.00774, 0.08),
    "best_speed": (0.38, 0.16),
    "speed_penalty": (0.274, 0.26),
    "drive_loss": (0.00188, 1),
    "evaporator_difference": (5.45, 0.4),
    "condenser_difference": (3.41, 0.53),
    "casing_loss": (8.1e-05, 0.00042),
}

FIELD_ALLOWANCE = 0.06
"""The `calibration.field_allowance` that a fit to a laboratory's data writes. It is learnt from
half of the monitored air units of HeatpumpMonitor.org (CC BY 4.0), by `tests/fleet_replays.py`."""

TURNDOWN = 0.25
"""The median of an inverter's slowest certified speed over its fastest."""
