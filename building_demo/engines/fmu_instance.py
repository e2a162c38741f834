"""A machine's FMU, unpacked in a temporary folder and loaded with FMPy."""

import contextlib
import ctypes
import functools
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fmpy
import numpy as np
from fmpy.fmi2 import FMU2Slave

from fmu_src import BuiltFmu, build_fmu, build_native_fmu
from heatpump_component import Machine, RunError
from heatpump_component.core.schema.records import positions
from heatpump_component.core.tracing.kernel import Array
from heatpump_component.heat_pump import step_kernel

_ARRAY_TYPES = {"Real": np.double, "Integer": np.intc}  # by FMI's name for the type


@dataclass(frozen=True)
class FmuInstance:
    """An instantiated FMU.

    FMPy's own getters and setters build lists on each call, which is too slow for a year of steps.
    So `setter` and `getter` prepare calls of the C functions, on arrays that are made once. Each
    call returns FMI's status, which is zero if all went well.
    """

    slave: Any
    description: Any
    interrupted: threading.Event
    """Set once the user has pressed Ctrl-C."""

    def setter(self, record: object, array: Array) -> Callable[[], int]:
        """Return a call that gives the FMU the values in `array`: the numbers of such a record."""
        transfers = self._transfers("Set", record)

        def set_all() -> int:
            status = 0
            for call, places, values in transfers:
                values[:] = array[places]
                status |= call()
            return status

        return set_all

    def getter(self, record: object, array: Array) -> Callable[[], int]:
        """Return a call that fills `array`, the numbers of such a record, from the FMU."""
        transfers = self._transfers("Get", record)

        def get_all() -> int:
            status = 0
            for call, places, values in transfers:
                status |= call()
                array[places] = values
            return status

        return get_all

    def _transfers(self, verb: str, record: object) -> list[tuple[Callable[[], int], Any, Any]]:
        """Return, for each type of variable, a C call, places in the record, and the call's array.

        Fields of the record for which the FMU has no variable are left alone.
        """
        variables = {variable.name: variable for variable in self.description.modelVariables}
        transfers: list[tuple[Callable[[], int], Any, Any]] = []
        for fmi_type, array_type in _ARRAY_TYPES.items():
            reference_at = {
                place: variables[name].valueReference
                for name, place in positions(record).items()
                if name in variables and variables[name].type == fmi_type
            }
            if count := len(reference_at):
                values: Any = np.zeros(count, array_type)
                call = functools.partial(
                    getattr(self.slave.dll, f"fmi2{verb}{fmi_type}"),
                    self.slave.component,
                    (ctypes.c_uint * count)(*reference_at.values()),
                    count,
                    np.ctypeslib.as_ctypes(values),
                )
                transfers.append((call, np.array(list(reference_at)), values))
        return transfers


@contextlib.contextmanager
def fmu_instance(source: Machine | BuiltFmu, *, is_native: bool) -> Iterator[FmuInstance]:
    """Keep an instance of an FMU file, or of a machine's new FMU, for the length of the block."""
    if not is_native:
        machine = source if isinstance(source, Machine) else source.machine
        step_kernel(machine).bind()  # compiled here, where it can still be interrupted
    build = build_native_fmu if is_native else build_fmu
    with tempfile.TemporaryDirectory(dir=_ascii_folder(), ignore_cleanup_errors=True) as folder:
        if isinstance(source, Machine):
            path = build(source, Path(folder, "machine.fmu"))
        else:
            path = source.path
        description, slave = _loaded(path, Path(folder, "unpacked"))
        with _deferred_interrupts() as interrupted:
            slave.instantiate()
            try:
                yield FmuInstance(slave, description, interrupted)
                slave.terminate()
            finally:
                slave.freeInstance()


def _loaded(path: Path, folder: Path) -> tuple[Any, Any]:
    """Unpack an FMU into the folder, and return its description and FMPy's handle on it."""
    try:
        description = fmpy.read_model_description(path)
        return description, FMU2Slave(
            guid=description.guid,
            unzipDirectory=fmpy.extract(path, folder),
            modelIdentifier=description.coSimulation.modelIdentifier,
            instanceName="heat pump",
        )
    except OSError:
        raise
    except Exception as error:  # FMPy raises no class of its own
        raise RunError(f"{path} could not be loaded: {error}") from None


@contextlib.contextmanager
def _deferred_interrupts() -> Iterator[threading.Event]:
    """Turn Ctrl-C into an event, because an exception inside the FMU would crash pythonfmu."""
    interrupted = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield interrupted
        return
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if interrupted.is_set():
        raise KeyboardInterrupt


def _ascii_folder() -> str:
    """Return a place for temporary files; pythonfmu crashes in one whose path is not ASCII."""
    for folder in (tempfile.gettempdir(), os.environ.get("PUBLIC", "/tmp")):
        if folder.isascii() and os.access(folder, os.W_OK):
            return folder
    raise RunError(
        "pythonfmu needs a folder with an ASCII path; set TMPDIR, or use the engine direct"
    )
