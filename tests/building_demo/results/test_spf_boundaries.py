"""The SPF at each boundary, against ratios that are simple to check."""

import pandas as pd

from building_demo.results.spf import seasonal_factors

BUSY_PERIOD = {
    "condenser": 7000,
    "desuperheater": 1200,
    "subcooler": 800,
    "engine": 0,
    "backup": 500,
    "space_heating": 6000,
    "hot_water": 3100,
    "compressor": 1950,
    "standby": 50,
    "source_pump": 200,
    "backup_electricity": 500,
    "other_pumps": 100,
    "fuel": 0,
    "backup_fuel": 0,
    "heat_for_space_heating": 6000,
    "heat_for_hot_water": 3500,
    "electricity_for_space_heating": 1500,
    "electricity_for_hot_water": 1200,
    "fuel_for_space_heating": 0,
    "fuel_for_hot_water": 0,
}
IDLE_PERIOD = dict.fromkeys(BUSY_PERIOD, 0) | {"standby": 7, "hot_water": 9}


def test_spf_boundaries():
    factors = pd.DataFrame(seasonal_factors(pd.DataFrame([BUSY_PERIOD, IDLE_PERIOD])))
    # H1 to H4 and the system: 9000/2000, 9000/2200, 9500/2700, 9500/2800 and 9100/2800.
    # Space heating and hot water: 6000/1500 and 3500/1200.
    assert factors.iloc[0].round(2).tolist() == [4.50, 4.09, 3.52, 3.39, 3.25, 4.00, 2.92]
    assert factors.iloc[1].isna().all()
