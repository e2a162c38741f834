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
    "leakage": (0.000135, 0.00039),
    "efficiency_0": (-0.231, 0.43),
    "efficiency_1": (-0.501, 0.78),
    "efficiency_2": (0.0457, 0.32),
    "efficiency_3": (0.00511, 0.23),
    "efficiency_4": (-0.0582, 0.1),
    "best_speed": (0.429, 0.18),
    "speed_penalty": (0.485, 0.18),
    "drive_loss": (0.00332, 0.9),
    "evaporator_difference": (2.69, 0.34),
    "condenser_difference": (3.06, 0.51),
    "casing_loss": (0.000306, 0.00058),
    "air_cooling": (3.12, 0.28),
    "fan_power": (0.00933, 0.6),
    "fan_exponent": (0.472, 0.22),
    "frost_blocking": (0.465, 0.22),
    "defrost_efficiency": (0.459, 0.43),
    "defrost_interval": (2.59, 0.84),
    "superheat": (3.85, 0.23),
    "subcooling": (2.79, 0.33),
    "least_ratio": (1.5, 0.1),
}

# 61 machines of 12 makers
LIQUID = {
    "leakage": (1.65e-05, 0.00027),
    "efficiency_0": (0.465, 0.58),
    "efficiency_1": (0.479, 0.83),
    "efficiency_2": (-0.139, 0.3),
    "efficiency_3": (0.0639, 0.19),
    "efficiency_4": (-0.00591, 0.079),
    "best_speed": (0.383, 0.16),
    "speed_penalty": (0.267, 0.24),
    "drive_loss": (0.00185, 1),
    "evaporator_difference": (5.49, 0.4),
    "condenser_difference": (3.41, 0.55),
    "casing_loss": (8.44e-05, 0.00043),
}

TURNDOWN = 0.25
"""The median of an inverter's slowest certified speed over its fastest."""
