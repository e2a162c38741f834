"""Worker processes, none of which outlives the run that started it."""

import contextlib
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

from heatpump_component import HeatPumpWarning
from heatpump_component.core.io import waiting
from heatpump_component.core.io.termination import SIGNALS

_WATCH_TIME = 0.2  # s, between a worker's checks that its parent is alive

# There is a worker for each core already, so more threads for NumPy would only compete.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")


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

    class Workers(loky.ProcessPoolExecutor):  # type: ignore[misc]
        submit = _with_ctrl_c_blocked()(loky.ProcessPoolExecutor.submit)  # this starts them

    with (
        tempfile.TemporaryDirectory(prefix="heatpump-", ignore_cleanup_errors=True) as folder,
        _waits_passed_on() as pipe,
    ):
        executor = Workers(
            count, initializer=_start_worker, initargs=(os.getpid(), folder, pipe), env=_ONE_THREAD
        )
        try:
            yield executor
        finally:
            executor.shutdown(kill_workers=True)


@contextlib.contextmanager
def _with_ctrl_c_blocked() -> Iterator[None]:
    """A process that starts in the block inherits that, and so prints no traceback at Ctrl-C."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _waits_passed_on() -> Iterator[Any]:
    """Yield a pipe for the workers' waits, which are then reported as this process's own."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def pass_on() -> None:
        while message := receiver.recv():
            waiting.report(*message)

    thread = threading.Thread(target=pass_on, daemon=True)
    with receiver, sender:
        thread.start()
        try:
            yield sender
        finally:
            sender.send(None)
            thread.join()


def _start_worker(parent: int, folder: str, pipe: Any) -> None:
    """Leave Ctrl-C and all messages to the parent, and keep all temporary files in its folder."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in SIGNALS:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, lambda *_: _end_now())
    warnings.simplefilter("ignore", HeatPumpWarning)
    waiting.listen(lambda *message: pipe.send(message))  # so short that no two can mingle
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
