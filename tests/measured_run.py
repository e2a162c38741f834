"""Four measured hours of a brine-to-water unit, as a use of `heatpump replay`.

Data: RWTH Aachen, Wüllhorst et al., doi:10.3384/ecp21181561. The file has the state of each pump in
place of its flow, so we write a log with the flows that IBPSA uses.
"""

import pandas as pd

from building_demo import replay
from heatpump_component import fit_machine
from support import quietly, shared_file

WATER_FLOW, BRINE_FLOW = 0.404, 0.8  # kg/s
NOMINAL_POINTS = """evaporator.T_in,condenser.T_out,condenser.Q_flow [W],P_el [W]
0,35,6100,1300
10,35,8400,1500
0,55,5700,1900
10,55,7600,2300
"""
KNOWN = {
    "condenser.heat_capacity": 4.47 * 4.18,  # kJ/K, of the water in it
    "condenser.UA_loss": 0.5,  # the prototype's estimate
    "condenser.m_flow_rated": WATER_FLOW,
    "evaporator.m_flow_rated": BRINE_FLOW,
}
COLUMNS = {
    "evaporator.T_in": "T_brine_in_C",
    "condenser.T_in": "T_water_return_C",
    "condenser.T_out": "T_water_supply_C",
    "speed": "compressor_on",
}


class MeasuredRun:
    """The log, and the machine that `heatpump fit` makes of the unit's four nominal points."""

    def __init__(self, folder):
        rows = pd.read_csv(shared_file("measured/brine_water_hp_RWTH_1s.csv"))
        rows["condenser.m_flow [kg/s]"] = WATER_FLOW * rows["heating_pump_on"]
        rows["evaporator.m_flow [kg/s]"] = BRINE_FLOW * rows["brine_pump_on"]
        self.log = folder / "RWTH.csv"
        rows.to_csv(self.log, index=False)
        (folder / "points.csv").write_text(NOMINAL_POINTS)
        fitted = quietly(fit_machine, folder / "points.csv", refrigerant="R410A", settings=KNOWN)
        self.machine = fitted.machine

        first_hour = rows[rows["time_s"] < 3600]
        pump_power = first_hour.query("brine_pump_on > compressor_on")["P_el_W"].median() / 2
        self.options = {
            "columns": COLUMNS,
            "inputs": {"T_room": rows["T_amb_C"][0]},  # the sensor fails within the first minute
            "pump_power": pump_power,
            "source_pump_power": pump_power,
        }

    def replayed(self, machine, **options):
        return quietly(replay, self.log, machine, **self.options, **options)

    def calibrated(self, **period):
        return self.replayed(self.machine, calibrate=True, **period).machine
