import numpy as np
import pytest

from cold_starts import audit, random_cases, worst_crossing
from heatpump_component import load_machine
from support import LOSSLESS


@pytest.mark.validation
@pytest.mark.parametrize(
    "refrigerant",
    ["R410A", *(pytest.param(name, marks=pytest.mark.slow) for name in ("R290", "R407C"))],
)
def test_every_cold_start_converges_or_names_its_stop(refrigerant):
    machine = load_machine(LOSSLESS, {"refrigerant": refrigerant})
    solved = audit(machine, random_cases(machine, 20_000, seed=1))
    crossing = worst_crossing(machine, solved)
    print(f"{refrigerant}: worst crossing {crossing:.1e} K")
    assert crossing < 1.15e-4  # the solver's tolerance, as on the validation page
    given = sum(solved[f"{port}.Q_flow"] for port in ("condenser", "desuperheater", "subcooler"))
    np.testing.assert_allclose(
        given, solved["evaporator.Q_flow"] + solved["P_el"], rtol=1e-6, atol=1e-6
    )
