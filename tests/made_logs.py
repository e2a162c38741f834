"""Logs of a machine that is stepped through time, so that the truth behind them is known.

A replay computes in closed form what these steps do one by one, so each checks the other.

`python tests/made_logs.py` writes the example log again.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from building_demo.monitoring import LOGS
from heatpump_component import Inputs, Stream, load_machine
from heatpump_component.core.schema.records import numbers, positions
from heatpump_component.heat_pump import step_kernel
from heatpump_component.properties.moist_air import humidity_ratio
from heatpump_component.stepping.state import State
from support import kelvin

EXAMPLE = LOGS / "log.csv"
HEAT, POWER = "condenser.Q_flow [W]", "P_el [W]"
SUPPLY, RETURN, SOURCE = "condenser.T_out", "condenser.T_in", "evaporator.T_in"
FLOW = "condenser.m_flow"


def stepped_log(machine, dt, *, T_source, T_return, speed, m_flow):
    """Return a row for each step, from 1 January 2025. The arguments are arrays, in degC."""
    call = step_kernel(machine).bind(machine, State(), Inputs(), dt)
    _, state, inputs, _ = call.arguments
    columns = [
        positions(State())[f"outputs.{name}"] for name in (SUPPLY, "condenser.Q_flow", "P_el")
    ]
    source_flow = machine.evaporator.m_flow_rated
    rows = []
    for source, back, asked, flow in np.broadcast(T_source, T_return, speed, m_flow):
        outdoors = Stream(kelvin(source), source_flow, humidity_ratio(kelvin(source), 0.87))
        inputs[:] = numbers(
            Inputs(evaporator=outdoors, condenser=Stream(kelvin(back), flow), speed=asked)
        )
        call.run()
        state[:] = call.result
        T_out, Q_flow, P_el = state[columns]
        rows.append((source, back, T_out - kelvin(0), flow, Q_flow, P_el, asked))
    times = pd.date_range("2025-01-01", periods=len(rows), freq=f"{dt}s", name="time")
    return pd.DataFrame(rows, times, [SOURCE, RETURN, SUPPLY, FLOW, HEAT, POWER, "speed"])


def on_and_off(machine, dt=10, hours=6):
    """Runs of 20 minutes at several temperatures, with standing water between them."""
    minutes = np.arange(0, hours * 60, dt / 60)
    runs = (minutes % 60 >= 10) & (minutes % 60 < 30)
    flows = (minutes % 60 >= 8) & (minutes % 60 < 33)
    T_return = 28 + 4 * (minutes // 60 % 6)
    return stepped_log(
        machine, dt, T_source=2, T_return=T_return, speed=1.0 * runs, m_flow=0.25 * flows
    )


def winter_days(machine, days):
    """An inverter heats by day, charges a tank at 4:10 for 40 minutes, and rests at night."""
    hours = np.arange(days * 24 * 60) / 60
    clock = hours % 24
    T_outdoor = 4 + 5 * np.sin(hours / 27) - 3 * np.cos((clock - 3) / 24 * 2 * np.pi)
    heats, charges = (clock >= 6.4) & (clock < 22.6), (clock >= 4.17) & (clock < 4.83)
    return stepped_log(
        machine,
        60,
        T_source=T_outdoor,
        T_return=np.where(charges, 34 + 18 * (clock - 4.17), 33 - 0.5 * T_outdoor),
        speed=np.select([charges, heats], [1.0, 0.8 - 0.035 * T_outdoor], 0),
        m_flow=0.25 * (heats | charges),
    )


def hourly(log):
    return log.drop(columns="speed").resample("h").mean()


def saved(log, path):
    log.to_csv(path)
    return Path(path)


if __name__ == "__main__":
    week = hourly(winter_days(load_machine("generic-r290-air"), 7))
    week[POWER] += 29 * week[FLOW] / 0.25
    week = week.round({SOURCE: 1, RETURN: 1, SUPPLY: 1, FLOW: 3, HEAT: 0, POWER: 0}) + 0.0  # no -0
    units = {SOURCE: "degC", RETURN: "degC", SUPPLY: "degC", FLOW: "kg/s"}
    week = week.rename(columns={name: f"{name} [{unit}]" for name, unit in units.items()})
    heading = (
        "# A made-up monitoring log for `heatpump replay`: a week of hourly means.\n"
        "# It is the preset generic-r290-air with a pump of 29 W, and no measurement.\n"
    )
    EXAMPLE.write_text(heading + week.to_csv(date_format="%Y-%m-%d %H:%M", float_format="%g"))
