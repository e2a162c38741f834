"""Nothing that was stored under one version of a property library is reused under another."""

import importlib.metadata

import pytest

from building_demo import load_plant
from building_demo.studies.cases import Case, RunOptions
from heatpump_component import load_machine
from heatpump_component.sizing import laws
from support import quietly


@pytest.fixture(params=["CoolProp", "fluids", "ht"])
def upgrade(request, monkeypatch):
    """Return a function that makes one library seem to have another version."""
    installed = importlib.metadata.version

    def version(name):
        return "99" if name == request.param else installed(name)

    return lambda: monkeypatch.setattr(importlib.metadata, "version", version)


class DerivedAgainError(Exception):
    """Ends the derivation, which is slow and would leave a file in the cache."""


def test_an_exchangers_law_is_derived_again(upgrade, monkeypatch):
    def derive(*arguments, **keywords):
        raise DerivedAgainError

    machine = quietly(load_machine, "uceeb-plates")
    monkeypatch.setattr(laws, "law_of", derive)
    assert quietly(load_machine, "uceeb-plates") == machine
    upgrade()
    with pytest.raises(DerivedAgainError):
        quietly(load_machine, "uceeb-plates")


def test_a_studys_case_is_run_again(upgrade):
    case = Case.of(load_plant("house"), RunOptions())
    before = case.fingerprint
    assert case.fingerprint == before
    upgrade()
    assert case.fingerprint != before
