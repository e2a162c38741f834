"""A run that is told to end leaves no process and no file behind."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from signal import SIGHUP, SIGKILL, SIGTERM

import psutil
import pytest

from heatpump_component.core.io.cache import cache_folder

PATIENCE = 300  # s, after which a test gives up; a first run has to compile
COMMAND = "-m", "heatpump_cli"
VARY = "--vary", "tank.volume=250..400:8", "--workers", "2"
SLOW = pytest.mark.slow

# Like `cc`, it leaves the work to a child, and keeps a temporary file until it is told to end.
ENDLESS_COMPILER = """#!/bin/sh
trap 'rm -f "$draft"; exit 1' TERM
draft=$(mktemp)
sleep 1000 &
wait
"""


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Run:
    """A Python program in a session, a working folder and a temporary folder of its own."""

    def __init__(self, folder, arguments, environment):
        self.work, self.temporary, self.log = folder / "work", folder / "tmp", folder / "log"
        self.work.mkdir()
        self.temporary.mkdir()
        with self.log.open("w") as log:
            self.process = psutil.Popen(
                [sys.executable, *arguments],
                cwd=self.work,
                env=os.environ | {"TMPDIR": str(self.temporary)} | environment,
                stdout=subprocess.DEVNULL,
                stderr=log,
                start_new_session=True,
                preexec_fn=self._signals_of_a_background_job,
            )
        self.started = set()

    @staticmethod
    def _signals_of_a_background_job():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(SIGHUP, signal.SIG_DFL)

    def count(self, word):
        """Return how many of the run's descendants have a word in their command."""
        assert self.process.poll() is None, self.log.read_text()
        self.started |= (now := set(self.process.children(recursive=True)))
        with contextlib.suppress(psutil.Error):
            return sum(word in " ".join(one.cmdline()) for one in now)
        return 0

    def has_said(self, word):
        self.count(word)
        return word in self.log.read_text()

    def end(self, number, whole_group=False):
        (os.killpg if whole_group else os.kill)(self.process.pid, number)
        status = self.process.wait(PATIENCE)
        until(lambda: not any(map(is_alive, self.started)))
        assert "Traceback" not in self.log.read_text()
        return status

    def leftovers(self):
        return [*self.work.iterdir(), *self.temporary.iterdir()]


@pytest.fixture
def start(tmp_path):
    runs = []

    def started(*arguments, **environment):
        runs.append(Run(tmp_path, arguments, environment))
        return runs[-1]

    yield started
    for run in runs:
        for process in filter(is_alive, [run.process, *run.started]):
            process.kill()


@pytest.fixture
def never_compiled(tmp_path):
    """Return an environment in which each process waits for a compiler that does not finish."""
    (compiler := tmp_path / "cc").write_text(ENDLESS_COMPILER)
    compiler.chmod(0o755)
    (cache := tmp_path / "cache").mkdir()
    for path in cache_folder().glob("*"):  # what needs no compiler need not be made again
        if path.suffix not in (".so", ".o", ".lock"):
            (cache / path.name).symlink_to(path.absolute())
    return {"HEATPUMP_CC": str(compiler), "HEATPUMP_CACHE": str(cache)}


@pytest.mark.parametrize(
    ("engine", "number", "whole_group"),
    [
        ("direct", SIGTERM, False),
        pytest.param("fmu", SIGTERM, False, marks=SLOW),
        pytest.param("fmu", SIGTERM, True, marks=SLOW),
        pytest.param("native", SIGHUP, False, marks=SLOW),
    ],
)
def test_simulate_ends_with_its_workers(start, engine, number, whole_group):
    years = "50" if engine == "direct" else "2"
    run = start(
        *COMMAND, "simulate", "--step", "300", "--years", years, "--engine", engine, "--out", "o"
    )
    until(lambda: run.has_said("Simulating"))
    assert engine == "direct" or run.count("LokyProcess") == 1
    assert run.end(number, whole_group) == 128 + number
    assert run.leftovers() == []
    assert "Error" not in run.log.read_text()


@SLOW
@pytest.mark.parametrize(
    ("words", "number", "status"),
    [
        (("simulate", "--engine", "direct", "--out", "o"), SIGTERM, 143),
        (("fmu", "--native", "-o", "unit.fmu"), SIGHUP, 129),
        (("sweep", *VARY, "--out", "o"), SIGTERM, 143),
        (("optimise", *VARY), SIGHUP, 129),
        (("sweep", *VARY, "--out", "o"), SIGKILL, -SIGKILL),
    ],
)
def test_compilers_end_too(start, never_compiled, words, number, status):
    run = start(*COMMAND, *words, **never_compiled)
    until(lambda: run.count("sleep 1000"))
    assert run.end(number) == status
    assert run.leftovers() == []


@SLOW
@pytest.mark.parametrize(
    "call",
    [
        "ThreadPoolExecutor().submit(sweep, study, workers=1, progress=say).result()",
        "sweep(study, workers=1, progress=say)",
        "simulate(load_plant(), years=50, engine='native', progress=say)",
    ],
)
def test_a_program_of_ones_own_ends_with_its_workers(start, call):
    """Outside the main thread no signal can be handled, so the workers notice by themselves."""
    program = [
        "import sys",
        "from concurrent.futures import ThreadPoolExecutor",
        "from building_demo import *",
        "study = Study(vary={'tank.volume': '250..400:5000'}, options=RunOptions(days=1))",
        "say = lambda share: print('running', file=sys.stderr)",
        call,
    ]
    run = start("-c", "\n".join(program))
    until(lambda: run.has_said("running"))
    assert run.count("LokyProcess") == 1
    assert run.end(SIGTERM) == (-SIGTERM if "Thread" in call else 143)
    assert run.leftovers() == []


@SLOW
def test_a_worker_that_is_ended_fails_the_run_and_takes_its_compiler_along(start, never_compiled):
    run = start(*COMMAND, "sweep", *VARY, "--workers", "1", **never_compiled)
    until(lambda: run.count("sleep 1000"))
    next(one for one in run.started if "LokyProcess" in " ".join(one.cmdline())).terminate()
    assert run.process.wait(PATIENCE) == 1
    until(lambda: not any(map(is_alive, run.started)))
    assert "Error: A worker failed" in run.log.read_text()
    assert run.leftovers() == []
