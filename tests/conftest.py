import pytest
from hypothesis import settings

from heatpump_component import load_machine
from support import LOSSLESS

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def prototype():
    return load_machine("uceeb-prototype")


@pytest.fixture(scope="session")
def lossless():
    return load_machine(LOSSLESS)
