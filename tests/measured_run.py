"""Four measured hours of a brine-to-water unit, replayed through its FMU.

Data: RWTH Aachen, Wüllhorst et al., doi:10.3384/ecp21181561. Flows were not logged and are those
that IBPSA uses. The machine is fitted to its four nominal points; `CALIBRATED` then scales five
numbers on the first hour alone.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from fmu_host import Host
from fmu_src import build_native_fmu
from heatpump_component import Inputs, Stream
from heatpump_component.core.figures import COLOURS, figure, save
from heatpump_component.core.schema.records import by_name
from heatpump_component.fitting.calibrate import calibrate
from heatpump_component.fitting.evidence import Evidence, Row
from heatpump_component.standard_points import Point
from support import kelvin, shared_file

DT, FIRST_HOUR = 10, 3600
WATER_FLOW, BRINE_FLOW = 0.404, 0.8
NOMINAL = {(0, 35): (6100, 1300), (10, 35): (8400, 1500), (0, 55): (5700, 1900)}
NOMINAL[10, 55] = 7600, 2300
KNOWN = {
    "condenser.heat_capacity": 4.47 * 4.18,
    "condenser.UA_loss": 0.5,  # the prototype's estimate, as the first hour cannot show it
    "condenser.m_flow_rated": WATER_FLOW,
    "evaporator.m_flow_rated": BRINE_FLOW,
}
CALIBRATED = [
    "compressor.swept_volume",
    "compressor.isentropic_efficiency",
    "condenser.UA",
    "condenser.heat_capacity",
    "startup_time_constant",
]


def replayed(folder):
    """Return the measurements with the model's `T_model` and `P_model` beside them.

    `T_with_loss` is no prediction: its `UA_loss` is fitted on the standing hours too.
    """
    rows = pd.read_csv(shared_file("measured/brine_water_hp_RWTH_1s.csv"))
    T_room = kelvin(rows["T_amb_C"][0])  # the sensor fails within the first minute
    rows = rows.groupby(rows["time_s"] // DT).mean()
    first = rows[rows["time_s"] < FIRST_HOUR]
    only_pumps = (first["brine_pump_on"] == 1) & (first["compressor_on"] == 0)
    pump_power = first["P_el_W"][only_pumps].median() / 2

    names = "evaporator.T_in", "condenser.T_out", "condenser.Q_flow", "P_el"
    points = [
        Point("", dict(zip(names, (*map(kelvin, at), *result), strict=True)))
        for at, result in NOMINAL.items()
    ]
    machine = calibrate(
        Evidence(
            rows=[Row(point=point) for point in points],
            refrigerant="R410A",
            source="brine",
            settings=KNOWN,
        )
    ).machine

    def run(host, logarithms, rows, UA_loss=KNOWN["condenser.UA_loss"]):
        factors = dict(zip(CALIBRATED, np.exp(logarithms).tolist(), strict=True))
        scaled = {
            name: value * factor
            for name, value in by_name(machine).items()
            if (factor := factors.get(name.partition("[")[0]))
        }
        steps = [
            Inputs(
                speed=round(row.compressor_on),
                evaporator=Stream(kelvin(row.T_brine_in_C), BRINE_FLOW * row.brine_pump_on),
                condenser=Stream(kelvin(row.T_water_return_C), WATER_FLOW * row.heating_pump_on),
                T_room=T_room,
            )
            for row in rows.itertuples()
        ]
        host.slave.reset()
        host.begin(steps[0], scaled | {"condenser.UA_loss": UA_loss})
        outputs = pd.DataFrame([host.run(step, DT, DT) for step in steps], index=rows.index)
        pumps = pump_power * (rows["brine_pump_on"] + rows["heating_pump_on"])
        return rows.assign(
            T_model=outputs["condenser.T_out"] - kelvin(0), P_model=outputs["P_el"] + pumps
        )

    def misses(logarithms):
        found = run(host, logarithms, first).query("heating_pump_on == 1")
        in_kelvin = found["T_model"] - found["T_water_supply_C"]
        return np.r_[in_kelvin / 0.5, (found["P_model"] - found["P_el_W"]) / 100, logarithms / 0.5]

    def standing_misses(UA_loss):
        found = run(host, fit.x, rows, UA_loss[0])
        return found["T_model"] - found["T_water_supply_C"]

    with Host(build_native_fmu(machine, folder / "unit.fmu"), folder / "unit") as host:
        start = np.zeros(len(CALIBRATED))
        fit = least_squares(misses, start, bounds=(-1, 1), loss="soft_l1", ftol=1e-3)
        loss = least_squares(standing_misses, [1.0], bounds=(0, 50), ftol=1e-2).x[0]
        with_loss = run(host, fit.x, rows, loss)["T_model"]
        return run(host, fit.x, rows).assign(T_with_loss=with_loss, UA_loss=loss)


def draw(rows, path):
    whole, axes = figure(9.5, 5, 2, 1, sharex=True)
    pairs = ("T_water_supply_C", "T_model", "Supply, °C"), ("P_el_W", "P_model", "Power, W")
    for one, (measured, model, label) in zip(axes, pairs, strict=True):
        hours = rows["time_s"] / 3600
        one.axvspan(0, 1, color="#e6e9ed", label="calibrated")
        one.plot(
            hours, rows[measured], color=COLOURS["electricity"], label="measured (RWTH Aachen)"
        )
        one.plot(hours, rows[model], color=COLOURS["condenser"], linewidth=1.2, label="FMU")
        one.set(ylabel=label, xlim=(0, 4))
    label = "FMU, with the standing loss fitted too"
    axes[0].plot(hours, rows["T_with_loss"], ":", color=COLOURS["desuperheater"], label=label)
    axes[1].set_xlabel("Hours")
    axes[1].legend(*axes[0].get_legend_handles_labels(), frameon=False)
    save(whole, path)
