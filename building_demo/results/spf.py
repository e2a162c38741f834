"""Seasonal performance factors: always a ratio of summed energies.

H1 to H4 are the boundaries of the SEPEMO project. `system` counts only the heat that reaches rooms
and taps, because heat that is pushed into a tank and lost again is no gain.
"""

import pandas as pd

BOUNDARIES = {
    "H1": "compressor and controls",
    "H2": "and source pump",
    "H3": "and backup",
    "H4": "and all pumps",
    "system": "heat at rooms and taps",
}


def seasonal_factors(energy: pd.DataFrame) -> pd.DataFrame:
    """Return the factors for each row of energies; they are missing where nothing gave heat."""
    heat_pump = energy["condenser"] + energy["desuperheater"] + energy["subcooler"]
    with_backup = heat_pump + energy["backup"]
    H1 = energy["compressor"] + energy["standby"]
    H2 = H1 + energy["source_pump"]
    H3 = H2 + energy["backup_electricity"] + energy["backup_fuel"]
    H4 = H3 + energy["other_pumps"]
    has_run = energy["compressor"] > 0
    has_heated = has_run | (energy["backup"] > 0)
    return pd.DataFrame({
        "H1": heat_pump / H1.where(has_run),
        "H2": heat_pump / H2.where(has_run),
        "H3": with_backup / H3.where(has_heated),
        "H4": with_backup / H4.where(has_heated),
        "system": (energy["space_heating"] + energy["hot_water"]) / H4.where(has_heated),
    })  # fmt: skip
