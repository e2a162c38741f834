"""A heat pump from heatpump-fmu, run through the library in the folder `binaries` beside this file.

It needs Python 3.8 or later, and no package. Values are SI, with temperatures in kelvin.

    unit = HeatPump()
    unit.set("condenser.T_in", 303.15)
    unit.start()
    unit.step(0, 60)
    print(unit.get("P_el"))
"""

from __future__ import annotations

import ctypes
import sys
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path

_ROLES = "parameter", "input", "output"  # in the order of HpRole in the runtime

# The result and the arguments of each function, after the prefix unit_.
_SIGNATURES = {
    "create": (c_void_p, []),
    "free": (None, [c_void_p]),
    "message": (c_char_p, [c_void_p]),
    "variable": (c_char_p, [c_size_t, POINTER(c_int), POINTER(c_char_p)]),
    "get": (c_int, [c_void_p, c_size_t, POINTER(c_double)]),
    "set": (c_int, [c_void_p, c_size_t, c_double]),
    "start": (c_int, [c_void_p, c_double]),
    "step": (c_int, [c_void_p, c_double, c_double]),
    "saved_size": (c_size_t, [c_void_p]),
    "save": (c_int, [c_void_p, c_char_p, c_size_t]),
    "restore": (c_int, [c_void_p, c_char_p, c_size_t]),
}


class HeatPumpError(Exception):
    """The machine has refused a call. The text names the value and what is allowed."""


class HeatPump:
    """One running machine. `folder` holds the export, and is by default the one of this file."""

    def __init__(self, folder: str | Path | None = None) -> None:
        self._instance = None
        self._library = _load(Path(folder or Path(__file__).parent).absolute())
        self._instance = self._library.unit_create()
        if not self._instance:
            raise MemoryError("there is no memory for a heat pump")
        self._value = c_double()
        self._indices: dict[str, int] = {}
        self.roles: dict[str, str] = {}
        """Whether each variable is a "parameter", an "input" or an "output", by its name."""
        self.units: dict[str, str] = {}
        role, unit = c_int(), c_char_p()
        while found := self._library.unit_variable(len(self._indices), role, unit):
            name = found.decode()
            self._indices[name] = len(self._indices)
            self.roles[name] = _ROLES[role.value]
            self.units[name] = (unit.value or b"").decode()

    def has(self, name: str) -> bool:
        return name in self._indices

    def get(self, name: str) -> float:
        """Read any variable. Outputs belong to the last step."""
        self._check(self._library.unit_get(self._instance, self._index(name), self._value))
        return self._value.value

    def set(self, name: str, value: float) -> None:
        """Set an input or, before the start, a parameter. The next start or step checks it."""
        self._check(self._library.unit_set(self._instance, self._index(name), value))

    def start(self, time: float = 0.0) -> None:
        """Begin a simulation, with the machine at rest and as warm as its inlets."""
        self._check(self._library.unit_start(self._instance, time))

    def step(self, time: float, dt: float) -> None:
        """Advance by `dt` seconds with the inputs held. `time` only dates the messages."""
        self._check(self._library.unit_step(self._instance, time, dt))

    def save(self) -> bytes:
        """Return the parameters, the inputs and the state, for `restore`."""
        size = self._library.unit_saved_size(self._instance)
        buffer = ctypes.create_string_buffer(size)
        self._check(self._library.unit_save(self._instance, buffer, size))
        return buffer.raw

    def restore(self, saved: bytes) -> None:
        self._check(self._library.unit_restore(self._instance, saved, len(saved)))

    def __del__(self) -> None:
        if self._instance:
            self._library.unit_free(self._instance)

    def _index(self, name: str) -> int:
        try:
            return self._indices[name]
        except KeyError:
            raise HeatPumpError(f"this machine has no variable {name}") from None

    def _check(self, status: int) -> None:
        if status:
            message = self._library.unit_message(self._instance)
            raise HeatPumpError(message.decode(errors="replace"))


def _load(folder: Path) -> ctypes.CDLL:
    if sys.platform == "win32":
        platform, suffix = ("win64" if sys.maxsize > 2**32 else "win32"), ".dll"
    elif sys.platform == "darwin":
        platform, suffix = "darwin64", ".dylib"
    else:
        platform, suffix = "linux64", ".so"
    path = folder / "binaries" / platform / f"heatpump{suffix}"
    if not path.is_file():
        raise HeatPumpError(f"{path} is missing; export again with --platform {platform}")
    library = ctypes.CDLL(str(path))
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(library, f"unit_{name}")
        function.restype, function.argtypes = result, arguments
    return library
