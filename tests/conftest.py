import contextlib

import pytest
from hypothesis import settings

from heatpump_component import load_machine
from support import LOSSLESS

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def no_word_of_waits(monkeypatch):
    """What a command in this process prints must not depend on which test first fills the cache."""
    monkeypatch.setattr("heatpump_cli.terminal.waits_shown", contextlib.nullcontext)


@pytest.fixture(scope="session")
def prototype():
    return load_machine("uceeb-prototype")


@pytest.fixture(scope="session")
def lossless():
    return load_machine(LOSSLESS)
