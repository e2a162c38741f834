"""SIGTERM becomes an exit that cannot be lost, and that lets the program tidy up."""

import contextlib
import signal
import time
from signal import SIGTERM

import pytest

from heatpump_component.core.io.termination import ctrl_c_never_lost, tidy_termination

PATIENCE = 300  # s, after which a test gives up


def test_an_exit_that_is_swallowed_comes_again_and_tidying_is_not_cut_short():
    done = []

    def work():
        with tidy_termination():
            try:
                with contextlib.suppress(SystemExit):
                    signal.raise_signal(SIGTERM)
                time.sleep(PATIENCE)
                done.append("slept")
            finally:
                signal.raise_signal(SIGTERM)
                done.append("tidied")

    with pytest.raises(SystemExit, match="143"):
        work()
    assert done == ["tidied"]
    assert signal.getsignal(SIGTERM) is signal.SIG_DFL


def test_a_swallowed_ctrl_c_comes_again():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), ctrl_c_never_lost():  # noqa: SIM117
            with contextlib.suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_programs_own_handling_of_a_signal_is_kept():
    heard = []
    before = signal.signal(SIGTERM, lambda number, _: heard.append(number))
    try:
        with tidy_termination():
            signal.raise_signal(SIGTERM)
        signal.raise_signal(SIGTERM)
    finally:
        signal.signal(SIGTERM, before)
    assert heard == [SIGTERM, SIGTERM]
