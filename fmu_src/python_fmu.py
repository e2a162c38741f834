"""The class that runs inside every Python FMU.

pythonfmu turns each FMI call into a call of one of its methods. The class passes that on to an
`Instance`, reports refusals, and works around some faults of pythonfmu 0.7.

FMUs already built import `fmu_src.HeatPumpSlave`, so that name and its behaviour must stay.
"""

import atexit
import contextlib
import ctypes
import functools
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn
from xml.etree.ElementTree import Element

from pythonfmu import Fmi2Slave
from pythonfmu.enums import Fmi2Status

from fmu_src.description import LOG_CATEGORY, MODEL_IDENTIFIER, STOP_TIME_SLACK, model_description
from fmu_src.instance import Instance
from fmu_src.manifest import read_manifest
from heatpump_component import InputError, RunError

SCRIPT_NAME_FILE = "slavemodule.txt"
"""pythonfmu adds this to the resources of each FMU that it builds."""


class HeatPumpSlave(Fmi2Slave):  # type: ignore[misc]
    """One instance of a Python FMU. pythonfmu fixes the names of the methods and their arguments.

    All FMUs in a process share this class, so it must keep nothing of a machine at class level.
    """

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.modelName = MODEL_IDENTIFIER
        self._manifest = read_manifest(Path(self.resources))
        self._stop_time = float("inf")
        _release_at_exit(Path(self.resources).parent)
        _leave_search_path(Path(self.resources))

    @functools.cached_property
    def _instance(self) -> Instance:
        """It is made on first use, so that building an FMU does not compile the step kernel."""
        return Instance(self._manifest)

    def to_xml(self, model_options: object = None) -> Element:
        """Return our own model description, as pythonfmu's lacks units and does not validate."""
        manifest = self._manifest
        return model_description(manifest.load_machine(), manifest.guid, manifest.variables())

    def setup_experiment(
        self, start_time: float, stop_time: float | None = None, tolerance: float | None = None
    ) -> None:
        self._stop_time = float("inf") if stop_time is None else stop_time

    def exit_initialization_mode(self) -> None:
        try:
            self._instance.initialise()
        except InputError as error:
            self._refuse(error)

    def terminate(self) -> None:
        self._instance.terminate()

    def do_step(self, current_time: float, step_size: float) -> bool:
        """Step, and tell whether that worked. An exception here would be fatal to the instance."""
        earliest_end = current_time + step_size * (1 - STOP_TIME_SLACK)
        try:
            if step_size > 0 and earliest_end > self._stop_time:
                raise InputError(
                    f"it would end at {current_time + step_size:.10g} s, after the stop time of "
                    f"{self._stop_time:.10g} s"
                )
            self._instance.step(step_size)
        except (InputError, RunError) as error:
            problem = f"the step at t = {current_time:.10g} s failed: {error}"
            self._print(problem)
            self.log(_without_per_cent_signs(problem), Fmi2Status.error, LOG_CATEGORY)
            return False
        return True

    def get_real(self, vrs: Sequence[int]) -> list[float]:
        try:
            return self._instance.get(vrs)
        except InputError as error:
            self._refuse(error)

    def get_integer(self, vrs: Sequence[int]) -> list[int]:
        return list(map(int, self.get_real(vrs)))

    def set_real(self, vrs: Sequence[int], values: Sequence[float]) -> None:
        try:
            self._instance.set(vrs, values)
        except InputError as error:
            self._refuse(error)

    set_integer = set_real

    def _expect_no_variables(self, vrs: Sequence[int], values: object = None) -> list[Any]:
        if vrs:
            self._refuse(InputError("the FMU has no Boolean or String variables"))
        return []

    get_boolean = set_boolean = get_string = set_string = _expect_no_variables

    # pythonfmu's own versions of the next three would save the variables alone, without timers and
    # the rest of the private state.

    def _get_fmu_state(self) -> dict[str, Any]:
        return self._instance.save()

    def _set_fmu_state(self, state: dict[str, Any]) -> None:
        try:
            self._instance.restore(state)
        except InputError as error:
            self._refuse(error)

    @staticmethod
    def _fmu_state_from_bytes(state: bytes) -> dict[str, Any]:
        """Damaged bytes give an empty state, which is refused when it is set."""
        try:
            saved = json.loads(state)
        except (ValueError, RecursionError):
            return {}
        return saved if isinstance(saved, dict) else {}

    def _print(self, problem: str) -> None:
        """Write to standard error, because hosts show pythonfmu's log only with logging on."""
        print(f"{self.instance_name}: {problem}", file=sys.stderr)

    def _refuse(self, error: InputError) -> NoReturn:
        """Fail a call other than a step, which pythonfmu allows only through an exception.

        After an exception pythonfmu releases the three objects below, and it releases them again
        when the instance is freed. A spare reference to each keeps that from crashing the host.
        """
        for released_twice in (type(self), self, self.log_queue):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(released_twice))
        self._print(str(error))
        raise InputError(_without_per_cent_signs(str(error))) from None


def _without_per_cent_signs(message: str) -> str:
    """pythonfmu uses a logged message as a C format, in which a per cent sign would garble it."""
    return message.replace("%", " per cent")


@functools.cache
def _release_at_exit(unpacked: Path) -> None:
    """Keep pythonfmu's Linux library from aborting a Python host as that exits.

    At exit the library frees its shared state twice, unless `finalizePythonInterpreter` was called
    before. In a host that is not Python, that state owns the running interpreter and must not be
    released. Such a host is recognised by its empty `sys.orig_argv`.
    """

    def release() -> None:
        library = unpacked / "binaries" / "linux64" / f"{MODEL_IDENTIFIER}.so"
        with contextlib.suppress(OSError, AttributeError):  # not loaded, or another version
            ctypes.CDLL(str(library), mode=os.RTLD_NOLOAD).finalizePythonInterpreter()

    if sys.platform == "linux" and sys.orig_argv:
        atexit.register(release)


def _leave_search_path(resources: Path) -> None:
    """Take the FMU's folder off Python's search path, where pythonfmu puts it and leaves it.

    It holds a copy of pythonfmu without binaries. A worker process would import that copy, and
    then build FMUs that cannot be loaded.
    """
    is_built = (resources / SCRIPT_NAME_FILE).exists()  # the builder tidies up its own folder
    if is_built:
        sys.path[:] = [entry for entry in sys.path if Path(entry) != resources]
