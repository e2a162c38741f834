"""The fleet's SPFs from its measured means, and the field allowance that is learnt from them.

The fleet has no logs. So each system gets the calls for heat of one home's year, made to match what
the system has measured of heat and temperatures:

- outdoor and supply temperatures are shifted to the system's means, weighted by heat;
- the heat flows are scaled and spread to its two means, one weighted by heat and one by run time;
- the calls last as long as gives its annual heat.

Nothing that its electricity meter has measured enters, and no backup is assumed.

`python tests/fleet_replays.py` learns the allowance again, for `fitting/population.py`.
"""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import fleet
from building_demo.monitoring.calls import calls_of
from building_demo.monitoring.consumption import Prediction
from building_demo.monitoring.installation import installation_of
from building_demo.monitoring.log import RETURN, SOURCE, SUPPLY
from building_demo.monitoring.log_file import read_monitoring_log
from building_demo.monitoring.periods import periods_of
from building_demo.plant.flows import Boundary
from heatpump_component.core.schema.units import KILOWATT_HOUR
from home_replays import YEAR, log_of
from support import kelvin
from yardsticks import carnot_SPF, declared_SCOP, hplib_COP

PATTERN_HOME = 44  # it has the fewest gaps, and both heating and hot water

LEAST_FLOW = 1000  # W; a smaller mean in the pattern is a fraction of a run


@functools.cache
def _installation(certificate):
    return installation_of(fleet.machine_of(certificate))


@functools.cache
def _pattern():
    certificate = fleet.homes()["certificate"][PATTERN_HOME]
    log = read_monitoring_log(log_of(PATTERN_HOME), fleet.machine_of(certificate), **YEAR)
    periods = periods_of(log, _installation(certificate).Q_flow_rated)
    return periods, calls_of(periods, _installation(certificate).Q_flow_rated)


def year_of(system):
    """Return the periods and calls that stand for a system's year."""
    periods, calls = _pattern()
    weights = calls.Q_flow * calls.duration / (calls.Q_flow @ calls.duration)
    hotter = kelvin(system.weighted_flowT) - weights @ calls.T_supply
    milder = kelvin(system.weighted_outsideT) - weights @ periods.means[SOURCE][calls.period]
    T_supply = periods.means[SUPPLY] + hotter

    shape = np.maximum(calls.Q_flow, LEAST_FLOW)
    ratio = np.clip(system.weighted_heat / system.running_heat_mean, 1.01, 2)
    spread = brentq(lambda n: (weights @ shape**n) * (weights @ shape**-n) - ratio, 0, 3)
    Q_flow = system.weighted_heat * shape**spread / (weights @ shape**spread)
    # No call asks for more than the machine gives, and so none for a backup.
    Q_flow = np.minimum(Q_flow, _installation(system.certificate).Q_flow_rated)
    return replace(
        periods,
        durations=periods.durations * system.combined_data_length / periods.durations.sum(),
        means={
            SOURCE: periods.means[SOURCE] + milder,
            SUPPLY: T_supply,
            RETURN: T_supply - system.weighted_flowT_minus_returnT,
        },
        mean_flow=np.full_like(T_supply, np.nan),
    ), replace(
        calls,
        Q_flow=Q_flow,
        duration=weights * system.combined_heat_kwh * KILOWATT_HOUR / Q_flow,
        T_supply=calls.T_supply + hotter,
    )


def predicted_SPFs(system, allowances):
    """Return the system's SPF at its own boundary, with each of these field allowances."""
    machine = fleet.machine_of(system.certificate)
    prediction = Prediction(machine, _installation(system.certificate), *year_of(system))
    boundary = Boundary(system.metering_boundary_code)
    consumptions = (prediction.consumption(machine.with_field_allowance(x)) for x in allowances)
    heat = system.combined_heat_kwh * KILOWATT_HOUR
    return [heat / consumption.electricity(boundary).sum() for consumption in consumptions]


def hplib_SPF(system):
    """hplib's unit answers the same calls. It has no standby, so it gets the certificate's."""
    periods, calls = year_of(system)
    temperatures = periods.means[SOURCE][calls.period] - kelvin(0), calls.T_supply - kelvin(0)
    heats = calls.Q_flow * calls.duration
    idle_time = periods.durations.sum() - calls.duration.sum()
    standby = fleet.machine_of(system.certificate).standby_power * idle_time
    return heats.sum() / ((heats / hplib_COP(*temperatures)).sum() + standby)


def learnt_allowance():
    """Return the allowance with which the teaching group's SPFs have no bias."""
    teaching = fleet.systems().query("teaches")
    # The electricity is linear in the allowance.
    without, doubled = 1 / np.transpose([predicted_SPFs(x, (0, 1)) for x in teaching.itertuples()])
    measured = teaching["combined_cop"].to_numpy()
    return brentq(lambda x: np.mean(1 / (without + x * (doubled - without)) / measured) - 1, -1, 1)


def compared(chosen):
    """Return each system's measured SPF, and those that each method predicts."""
    rows = []
    for system in chosen.itertuples():
        allowance = fleet.machine_of(system.certificate).field_allowance
        ours, without_allowance = predicted_SPFs(system, (allowance, 0))
        rows.append(
            {
                "measured": system.combined_cop,
                "ours": ours,
                "without allowance": without_allowance,
                "SCOP": declared_SCOP(system.certificate, system.weighted_flowT),
                "hplib": hplib_SPF(system),
                "Carnot": carnot_SPF(system.weighted_outsideT, system.weighted_flowT),
            }
        )
    return pd.DataFrame(rows, index=chosen.index)


if __name__ == "__main__":
    print(f"FIELD_ALLOWANCE = {learnt_allowance():.3f}")
