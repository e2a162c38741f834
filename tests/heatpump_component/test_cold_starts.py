import collections

import numpy as np
import pytest

from cold_starts import random_cases, solve_from_cold, worst_crossing
from heatpump_component import Status, load_machine
from heatpump_component.transient.status import STOPS
from support import LOSSLESS


@pytest.mark.validation
@pytest.mark.parametrize("refrigerant", ["R410A", "R290", "R407C"])
def test_every_cold_start_converges_or_names_its_stop(refrigerant):
    machine = load_machine(LOSSLESS, {"refrigerant": refrigerant})
    solved = solve_from_cold(machine, random_cases(machine, 20_000, seed=1))
    outcomes = collections.Counter(Status(status).label for status in solved["status"])
    crossing = worst_crossing(machine, solved)
    print(f"{refrigerant}: {dict(outcomes)}; worst crossing {crossing:.1e} K")

    assert set(solved["status"]) <= {Status.RUNNING, *STOPS}
    assert outcomes["running"] > 8000
    assert all(np.isfinite(column).all() for column in solved.values())
    assert crossing < 1e-3  # ten times the solver's tolerance, for rebuilding the profiles
    given = sum(solved[f"{port}.Q_flow"] for port in ("condenser", "desuperheater", "subcooler"))
    np.testing.assert_allclose(
        given, solved["evaporator.Q_flow"] + solved["P_el"], rtol=1e-6, atol=1e-6
    )
