"""What the certificates of many makers say of heat pumps: the priors of a fit.

Each entry is the centre and the width of a number that `priors` defines. `learning` has the method,
and `python tests/population.py` runs it again. The makers are half of those in the data, so that
the other half can judge the fit.

Source: learnt from certificates of the Heat Pump KEYMARK (EHPA), as hplib (Forschungszentrum
Jülich) has collected them, under CC BY 4.0.
Range: units for R32, R290, R410A and R407C that heat water, nearly all of them inverters. A number
that certificates hardly fix, such as the fan's, has stayed near our first estimate.
"""

# 160 machines of 32 makers
AIR = {
    "efficiency_0": (-0.252, 0.41),
    "efficiency_1": (-0.64, 0.73),
    "efficiency_2": (0.164, 0.32),
    "efficiency_3": (-0.0383, 0.2),
    "efficiency_4": (-0.0275, 0.093),
    "best_speed": (0.408, 0.18),
    "speed_penalty": (0.464, 0.18),
    "leakage": (0.000115, 0.00044),
    "drive_loss": (0.00331, 0.89),
    "evaporator_difference": (2.5, 0.37),
    "condenser_difference": (2.93, 0.5),
    "casing_loss": (0.000265, 0.00062),
    "air_cooling": (3.28, 0.28),
    "fan_power": (0.00908, 0.55),
    "fan_exponent": (0.471, 0.22),
    "frost_blocking": (0.4, 0.2),
    "defrost_efficiency": (0.39, 0.37),
    "defrost_interval": (4.73, 0.86),
    "superheat": (3.73, 0.25),
    "subcooling": (2.81, 0.38),
    "least_ratio": (1.51, 0.1),
}

# 61 machines of 12 makers
LIQUID = {
    "efficiency_0": (0.504, 0.57),
    "efficiency_1": (0.25, 0.8),
    "efficiency_2": (-0.0439, 0.36),
    "efficiency_3": (0.0271, 0.19),
    "efficiency_4": (-0.014, 0.094),
    "best_speed": (0.335, 0.18),
    "speed_penalty": (0.365, 0.24),
    "leakage": (2.32e-05, 0.00037),
    "drive_loss": (0.00173, 0.98),
    "evaporator_difference": (3.4, 0.39),
    "condenser_difference": (3.35, 0.6),
    "casing_loss": (4.53e-05, 0.00046),
}

TURNDOWN = 0.25
"""The median of an inverter's slowest certified speed over its fastest."""
