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
    "leakage": (0.000134, 0.00039),
    "efficiency_0": (-0.19, 0.43),
    "efficiency_1": (-0.511, 0.79),
    "efficiency_2": (0.0738, 0.33),
    "efficiency_3": (-0.0124, 0.23),
    "efficiency_4": (-0.0612, 0.11),
    "best_speed": (0.433, 0.18),
    "speed_penalty": (0.481, 0.18),
    "drive_loss": (0.00331, 0.91),
    "evaporator_difference": (2.58, 0.36),
    "condenser_difference": (3.11, 0.52),
    "casing_loss": (0.000306, 0.0006),
    "air_cooling": (3.07, 0.29),
    "fan_power": (0.00846, 0.57),
    "fan_exponent": (0.436, 0.23),
    "frost_blocking": (0.433, 0.22),
    "defrost_efficiency": (0.386, 0.42),
    "defrost_interval": (4.74, 1),
    "superheat": (3.74, 0.23),
    "subcooling": (2.8, 0.34),
    "least_ratio": (1.51, 0.1),
}

# 61 machines of 12 makers
LIQUID = {
    "leakage": (1.57e-05, 0.00027),
    "efficiency_0": (0.534, 0.57),
    "efficiency_1": (0.378, 0.84),
    "efficiency_2": (-0.0948, 0.3),
    "efficiency_3": (0.0638, 0.19),
    "efficiency_4": (-0.0131, 0.08),
    "best_speed": (0.378, 0.16),
    "speed_penalty": (0.27, 0.25),
    "drive_loss": (0.00184, 0.99),
    "evaporator_difference": (5.35, 0.41),
    "condenser_difference": (3.38, 0.55),
    "casing_loss": (7.55e-05, 0.00042),
}

TURNDOWN = 0.24
"""The median of an inverter's slowest certified speed over its fastest."""
