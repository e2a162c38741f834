"""Ending tidily when the system asks a process to end, by SIGTERM or SIGHUP.

By default those signals end Python at once, which leaves its workers and compilers running and its
temporary files on disk. Within `tidy_termination` they raise `SystemExit` instead, so that every
`with` and `finally` runs.

Raising the exception just once, when the signal arrives, is not enough. The signal may interrupt
code in which an exception does harm, and a library may swallow the exception. So after the first
signal a thread sends it again and again, until the block has been left. Each time, the handler
raises the exception unless the moment is unsafe, or the exception is already on its way up.
"""

import contextlib
import inspect
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from types import FrameType

SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
"""The signals that are handled. Windows has no SIGHUP."""

_KILLED_BY_SIGNAL = 128  # by the shells' convention, the exit status is this plus the signal
_RETRY_TIME = 0.02  # s, between repetitions of the signal
_GRACE_TIME = 2.0  # s, for a compiler to remove its own temporary files

_UNINTERRUPTIBLE = (
    # The C library of a Python FMU calls back into Python, and an exception there crashes it.
    *("fmpy", "pythonfmu", "heatpump_slave", "fmu_src.python_fmu"),
    # These would leave a worker half started, or a folder half removed.
    *("loky", "tempfile", __name__),
)
"""No exception is raised while code of a module whose name begins like one of these is running."""


@contextlib.contextmanager
def tidy_termination() -> Iterator[None]:
    """Within the block, SIGTERM and SIGHUP raise `SystemExit` with the status 143 or 129.

    A signal that the program handles or ignores itself, as under `nohup`, is left alone. So is
    any signal outside the main thread, where Python cannot handle it.
    """
    is_main_thread = threading.current_thread() is threading.main_thread()
    taken_over = [
        number
        for number in SIGNALS
        if is_main_thread and signal.getsignal(number) is signal.SIG_DFL
    ]
    handler = _Handler()
    try:
        for number in taken_over:
            signal.signal(number, handler)
        yield
    finally:
        handler.is_closed = True
        if handler.repeater:
            handler.repeater.join()
        for number in taken_over:
            signal.signal(number, signal.SIG_DFL)
        if handler.exit:  # also if the block ended before any safe moment came
            raise handler.exit


@contextlib.contextmanager
def ctrl_c_never_lost() -> Iterator[None]:
    """Raise `KeyboardInterrupt` at the end of the block, if a library swallowed one within it."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    was_pressed = False

    def note_and_raise(_number: int, _frame: FrameType | None) -> None:
        nonlocal was_pressed
        was_pressed = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note_and_raise)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if was_pressed:
            raise KeyboardInterrupt from None


class _Handler:
    """A signal handler that raises `SystemExit` at the first safe moment."""

    def __init__(self) -> None:
        self.exit: SystemExit | None = None
        """The exception to raise, once a signal has arrived."""
        self.repeater: threading.Thread | None = None
        """The thread that repeats the signal."""
        self.is_closed = False
        """The block has been left, so the handler and the repeater must do no more."""
        self._frames_outside = set(_callers(inspect.currentframe()))
        """The calls that led to the block. They do not count against a moment being safe."""

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if self.exit is None:
            self.exit = SystemExit(_KILLED_BY_SIGNAL + number)
            self.repeater = threading.Thread(target=self._repeat, args=[number], daemon=True)
            self.repeater.start()
        stack = [caller for caller in _callers(frame) if caller not in self._frames_outside]
        if self.is_closed or self._is_unwinding() or any(map(_is_uninterruptible, stack)):
            return
        _end_awaited_program(stack)
        raise self.exit

    def _repeat(self, number: int) -> None:
        time.sleep(_RETRY_TIME)
        while not self.is_closed:
            signal.pthread_kill(threading.main_thread().ident or 0, number)
            time.sleep(_RETRY_TIME)

    def _is_unwinding(self) -> bool:
        """Tell whether the exit is under way, so that a second one would cut the tidying short."""
        error = sys.exception()
        while error is not None and error is not self.exit:
            error = error.__context__
        return error is not None


def _callers(frame: FrameType | None) -> list[FrameType]:
    """Return a frame, and those of all the calls that led to it."""
    return [caller for caller, _ in traceback.walk_stack(frame)]


def _is_uninterruptible(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith(_UNINTERRUPTIBLE)


def _end_awaited_program(stack: list[FrameType]) -> None:
    """End the compiler that is being waited for, if any, with the programs that it has started.

    `subprocess.run` would kill only the driver `cc`, and leave the compiler proper at work.
    """
    import psutil

    # A program is being waited for if a method of its `Popen` is on the stack.
    for owner in (frame.f_locals.get("self") for frame in stack):
        if isinstance(owner, subprocess.Popen) and getattr(owner, "pid", None):
            with contextlib.suppress(psutil.Error):
                driver = psutil.Process(owner.pid)
                for process in (driver, *driver.children(recursive=True)):
                    with contextlib.suppress(psutil.Error):
                        process.terminate()
                driver.wait(_GRACE_TIME)
            return
