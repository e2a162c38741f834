"""A baseline is the same wherever it runs, and ends when the plant's run does."""

import signal
import threading

import pandas as pd
import pytest

from building_demo import load_plant, simulate
from building_demo.simulation import side_runs


@pytest.fixture(scope="module")
def house():
    plant = load_plant("house")
    simulate(plant, days=1, engine="direct")  # fills the cache
    return plant


def test_a_worker_is_deaf_to_ctrl_c_from_its_very_start():
    """Its initialiser ignores the signal too, but only once the worker has imported its modules."""
    with side_runs.local_workers(1) as workers:
        assert (
            signal.SIGINT in workers.submit(signal.pthread_sigmask, signal.SIG_BLOCK, []).result()
        )
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])


def test_a_thread_and_a_worker_give_the_same_baseline(house, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(side_runs, "local_workers")
        in_thread = simulate(house, days=9, engine="direct").baseline
    monkeypatch.setattr(side_runs, "compilers", list)
    monkeypatch.delattr(side_runs, "_in_thread")
    in_worker = simulate(house, days=9, engine="direct").baseline
    pd.testing.assert_frame_equal(in_thread.series, in_worker.series, check_exact=True)


def test_ctrl_c_ends_the_baselines_thread_before_it_has_finished(house, monkeypatch):
    finished, drive = [], side_runs.drive
    monkeypatch.setattr(side_runs, "drive", lambda *given: finished.append(drive(*given)))

    def interrupt(_share):
        raise KeyboardInterrupt

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        simulate(house, years=50, engine="direct", progress=interrupt)
    assert (finished, threading.active_count()) == ([], threads)
