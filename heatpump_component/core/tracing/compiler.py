"""From a traced function to a loaded library, with whichever C compiler is at hand.

    Python function --trace--> graph --translate--> C source --compile--> shared library

Two stages are cached. The C source is kept under the kernel's origin (see `origin`), so nothing is
traced while the Python source stays the same. The library is kept under the text of the C, so
nothing is compiled while the equations stay the same.

Without a working compiler, CasADi interprets the graph. That gives the same results, much more
slowly, and a warning says so.
"""

import ctypes
import functools
import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import casadi
import numpy as np

from heatpump_component.core.errors import HeatPumpWarning
from heatpump_component.core.io.cache import cached_file
from heatpump_component.core.io.termination import ctrl_c_never_lost
from heatpump_component.core.tracing.constructs import UntranslatableError
from heatpump_component.core.tracing.graphs import ONE_THREAD_AT_A_TIME
from heatpump_component.core.tracing.runners import library_entry

COMPILER_VARIABLE = "HEATPUMP_CC"
"""The environment variable that names the compiler command. `none` chooses the interpreter."""

FLAGS = [
    # These three give nearly the speed of -O2, which compiles for twice as long.
    *("-O1", "-fexpensive-optimizations", "-fcaller-saves"),
    "-fno-math-errno",  # nothing reads errno, and so sqrt can be one instruction
    "-ffp-contract=off",  # no fused multiply-add, so that every library rounds alike
    "-fPIC",
]
_GET_A_COMPILER = " For the fast path, install a C compiler or run: pip install ziglang"
_LIBRARY_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


class _CompilerError(Exception):
    """No library could be built."""


def loaded_library(name: str, origin: str, trace: Callable[[], Any]) -> ctypes.CDLL | None:
    """Return a kernel as machine code, or `None` if the interpreter must run it.

    `trace` returns the kernel's graph, and is called only if the cache cannot serve. `origin` holds
    all that the graph depends on.
    """
    if os.environ.get(COMPILER_VARIABLE) == "none":
        return None
    try:
        source = translated_source(name, origin, trace) + library_entry(name)
    except UntranslatableError as error:
        _warn_of_interpreter(f"{name} calls {error}, which has no translation to C", advice="")
        return None
    flags = [*FLAGS, *_flags_for_this_processor()]
    recipe = "\n".join([sys.platform, platform.machine(), *flags, source])
    build = functools.partial(_build_library, source, flags)
    has_compiler = any(shutil.which(command[0]) for command in compilers())
    try:
        library = cached_file(name, recipe, _LIBRARY_SUFFIX, build, is_slow=has_compiler)
    except _CompilerError as error:
        _warn_of_interpreter(str(error))
        return None
    try:
        return ctypes.CDLL(str(library.absolute()))
    except OSError:
        _warn_of_interpreter("A compiled kernel could not be loaded from the cache")
        return None


def translated_source(name: str, origin: str, trace: Callable[[], Any]) -> str:
    """Return a kernel's C, from the cache if it is there. The arguments are as above."""

    def translate() -> bytes:
        from heatpump_component.core.tracing.translation import translated

        with ONE_THREAD_AT_A_TIME, ctrl_c_never_lost():  # CasADi discards some exceptions
            return translated(trace()).encode()

    return cached_file(name, casadi.__version__ + origin, ".c", translate).read_text("ascii")


def compilers() -> list[list[str]]:
    """Return the commands that compile for this computer, in the order in which to try them."""
    chosen = os.environ.get(COMPILER_VARIABLE)
    if chosen == "none":
        return []
    if chosen:
        return [shlex.split(chosen, posix=os.name == "posix")]
    installed = [name for name in ("cc", "gcc", "clang") if shutil.which(name)]
    commands = [[installed[0]]] if installed else []
    if zig_command := zig():
        commands.append(zig_command)
    return commands


def zig() -> list[str]:
    """Return the command of Zig's C compiler, or an empty list if it is not installed."""
    return [sys.executable, "-m", "ziglang", "cc"] if importlib.util.find_spec("ziglang") else []


@functools.cache
def _flags_for_this_processor() -> list[str]:
    """AVX needs fewer instructions for the same arithmetic, and changes no result."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    present = {*extensions.get("baseline", ()), *extensions.get("found", ())}
    return ["-mavx2"] if present & {"AVX2", "X86_V3"} else []


def _build_library(source: str, flags: list[str]) -> bytes:
    """Return the content of a shared library, from the first compiler that succeeds."""
    failure = "No C compiler was found"
    library = f"kernel{_LIBRARY_SUFFIX}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernel.c").write_text(source, encoding="ascii")
        for compiler in compilers():
            command = [*compiler, *flags, "-shared", "kernel.c", "-o", library, "-lm"]
            try:
                subprocess.run(command, cwd=folder, capture_output=True, check=True)
                return Path(folder, library).read_bytes()
            except (OSError, subprocess.CalledProcessError):
                failure = f"The C compiler ({shlex.join(compiler)}) failed"
    raise _CompilerError(failure)


@functools.cache  # so that each cause is reported once, and not for every kernel
def _warn_of_interpreter(cause: str, advice: str = _GET_A_COMPILER) -> None:
    warnings.warn(
        f"{cause}, so the model runs in an interpreter: the same results, much slower.{advice}",
        HeatPumpWarning,
        stacklevel=1,
    )
