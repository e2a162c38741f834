"""Worker processes, none of which outlives the run that started it."""

import contextlib
import os
import shutil
import signal
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from dataclasses import replace
from typing import Any

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.result import Result
from building_demo.simulation.driving import Progress, UserController, run_through
from building_demo.simulation.options import Options
from heatpump_component import HeatPumpWarning, InputError, RunError
from heatpump_component.core.io.termination import SIGNALS, tidy_termination

_WATCH_TIME = 0.2  # s, between a worker's checks that its parent is alive

# There is a worker for each core already, so more threads for NumPy would only compete.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")


def run_all(
    plant: Plant,
    others: dict[str, Plant],
    options: Options,
    progress: Progress,
    timeline: Timeline,
    controller: UserController | None,
) -> tuple[Result, dict[str, Result]]:
    """Run the plant in this process, and the others in workers at the same time if they can be."""
    of_others = replace(options, fmu=None)  # a given FMU holds only the plant's machine
    with tidy_termination():
        # A machine without desuperheater and subcooler is its own baseline.
        if all(other is plant for other in others.values()):
            result = run_through(plant, options, progress, timeline, controller)
            return result, dict.fromkeys(others, result)
        if controller is not None:
            # A worker might not be able to import the controller, and no debugger could follow it.
            copies = {name: _copy_of(controller) for name in others}

            def turn(number: int) -> Progress:
                return lambda share: progress((number + share) / (1 + len(others)))

            return run_through(plant, options, turn(0), timeline, controller), {
                name: _run_other(name, other, of_others, turn(number), timeline, copies[name])
                for number, (name, other) in enumerate(others.items(), start=1)
            }
        try:
            with local_workers(min(len(others), core_count())) as executor:
                futures = {
                    name: executor.submit(run_through, other, of_others)
                    for name, other in others.items()
                }
                result = run_through(plant, options, progress, timeline)
                return result, {name: future.result() for name, future in futures.items()}
        except BrokenExecutor:
            raise RunError("The process that ran the baseline ended unexpectedly") from None


def _copy_of(controller: UserController) -> UserController:
    """Return a controller with its own memory. Unlike `deepcopy`, this also copies a closure's."""
    import cloudpickle

    try:
        copy: UserController = cloudpickle.loads(cloudpickle.dumps(controller))
    except Exception as error:  # pickling raises whatever the user's objects do
        raise InputError(
            f"the controller cannot be copied for the baseline ({error}); pass baseline=False, and "
            "simulate plant.as_baseline() with a new controller"
        ) from None
    return copy


def _run_other(name: str, *arguments: Any) -> Result:
    try:
        return run_through(*arguments)
    except (InputError, RunError) as error:
        raise type(error)(f"{error} (in the run named {name})") from error.__cause__


def core_count() -> int:
    """Return the number of cores that this process may use."""
    import loky

    return int(loky.cpu_count())


@contextlib.contextmanager
def local_workers(count: int) -> Iterator[Executor]:
    """Yield an executor. After the block its workers, their compilers and their files are gone.

    loky, unlike multiprocessing, does not run the caller's script again in the new processes.
    """
    import loky

    with tempfile.TemporaryDirectory(prefix="heatpump-", ignore_cleanup_errors=True) as folder:
        executor = loky.ProcessPoolExecutor(
            count, initializer=_start_worker, initargs=(os.getpid(), folder), env=_ONE_THREAD
        )
        try:
            yield executor
        finally:
            executor.shutdown(kill_workers=True)


def _start_worker(parent: int, folder: str) -> None:
    """Leave Ctrl-C and warnings to the parent, and keep all temporary files in its folder."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in SIGNALS:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, lambda *_: _end_now())
    warnings.simplefilter("ignore", HeatPumpWarning)
    tempfile.tempdir = os.environ["TMPDIR"] = folder
    threading.Thread(target=_end_with_parent, args=(parent, folder), daemon=True).start()


def _end_with_parent(parent: int, folder: str) -> None:
    """Wait until the parent is gone, and then tidy up, which a killed parent cannot do itself."""
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        watched = psutil.Process(parent)
        while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_TIME)
    # The folder goes first, so that the worker cannot start another compiler in it.
    shutil.rmtree(folder, ignore_errors=True)
    _end_now(folder)


def _end_now(*folders: str) -> None:
    """End this worker and its compilers, and remove what they have last written to the folders."""
    import psutil

    for compiler in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            compiler.kill()
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)
