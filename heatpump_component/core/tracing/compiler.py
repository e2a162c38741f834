"""From a traced function to a loaded library, with whichever C compiler is at hand.

    Python function --trace--> graph --generate--> C source --compile--> shared library

Two stages are cached. The C source is kept under the kernel's origin (see `origin`), so nothing is
traced while the Python source stays the same. The library is kept under the text of the C, so
nothing is compiled while the equations stay the same.

Without a working compiler, CasADi interprets the graph. That gives the same results, about ten
times more slowly, and a warning says so.
"""

import functools
import importlib.util
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import casadi

from heatpump_component.core.errors import HeatPumpWarning, RunError
from heatpump_component.core.io.cache import cached_file

COMPILER_VARIABLE = "HEATPUMP_CC"
"""The environment variable that names the compiler command. `none` chooses the interpreter."""

FLAGS = [
    "-O2",
    "-fno-math-errno",  # nothing reads errno, and so sqrt can be one instruction
    "-ffp-contract=off",  # no fused multiply-add, so that library and interpreter round alike
    "-fPIC",
]
_LIBRARY_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")

_FASTER_HELPERS = {
    "casadi_fmin": (
        "casadi_real casadi_fmin(casadi_real x, casadi_real y)",
        "return x<y ? x : y;",
    ),
    "casadi_fmax": (
        "casadi_real casadi_fmax(casadi_real x, casadi_real y)",
        "return x>y ? x : y;",
    ),
    "casadi_copy": (
        "void casadi_copy(const casadi_real* x, casadi_int n, casadi_real* y)",
        "if (y && x) memmove(y, x, n*sizeof *y); else if (y) memset(y, 0, n*sizeof *y);",
    ),
}
"""For each of three helper functions in CasADi's C, its signature and the body that we give it.
CasADi's own bodies call the C library or loop, which is several times slower."""


SERIES_FUNCTION = "heatpump_series"

# Each library also gets this loop for `Kernel.bind_series`. CasADi would copy the state and take a
# lock in each step, which costs a tenth of a year's simulation. Here two arrays take turns instead.
_SERIES_SOURCE = """
CASADI_SYMBOL_EXPORT void {series}(
    casadi_int count, casadi_int inputs_size, const casadi_real *parameters,
    const casadi_real *state, const casadi_real *inputs, casadi_real *result, casadi_real *spare,
    const casadi_real **arg, casadi_real **res, casadi_int *iw, casadi_real *w) {{
    for (; count > 0; count--, inputs += inputs_size) {{
        casadi_real *next = count % 2 ? result : spare;
        arg[0] = parameters;
        arg[1] = state;
        arg[2] = inputs;
        res[0] = next;
        {step}(arg, res, iw, w, 0);
        state = next;
    }}
}}
"""


class Compiled(NamedTuple):
    """A kernel that is ready to run."""

    function: Any
    """A CasADi function."""
    library: Path | None = None
    """The file of its machine code. Without one, it runs in the interpreter."""


class _CompilerError(Exception):
    """No library could be built."""


def compiled(name: str, origin: str, trace: Callable[[], Any]) -> Compiled:
    """Return a kernel as machine code, or else for the interpreter.

    `trace` returns the kernel's graph, and is called only if the cache cannot serve. `origin` holds
    all that the graph depends on.
    """
    if os.environ.get(COMPILER_VARIABLE) == "none":
        return Compiled(trace())
    trace = functools.cache(trace)  # the interpreter may need the graph that was traced for the C
    source = c_source(name, origin, trace)
    source += _SERIES_SOURCE.format(series=SERIES_FUNCTION, step=name)
    recipe = "\n".join([sys.platform, platform.machine(), *FLAGS, source])
    try:
        library = cached_file(name, recipe, _LIBRARY_SUFFIX, lambda: _build_library(source))
        return Compiled(casadi.external(name, str(library)), library)
    except _CompilerError as error:
        _warn_of_interpreter(str(error))
    except RuntimeError:
        _warn_of_interpreter("A compiled kernel could not be loaded from the cache")
    return Compiled(trace())


def c_source(name: str, origin: str, trace: Callable[[], Any]) -> str:
    """Return a kernel's C, from the cache if it is there. The arguments are those of `compiled`."""
    recipe = casadi.__version__ + origin
    path = cached_file(name, recipe, ".c", lambda: _generate_c(trace()).encode())
    return path.read_text("ascii")


def _generate_c(function: Any) -> str:
    generator = casadi.CodeGenerator(function.name())
    generator.add(function)
    return with_faster_helpers(generator.dump())


def with_faster_helpers(source: str) -> str:
    """Return CasADi's C with our inline version of each of the `_FASTER_HELPERS` that it uses.

    This edits another program's output, whose form a new release may change. A helper that is used
    but not recognised is therefore an error: left alone, it would slow every kernel unnoticed.
    """
    for name, (signature, body) in _FASTER_HELPERS.items():
        if not re.search(rf"\b{name}\b", source):
            continue
        # A definition runs from its signature to the first brace that begins a line.
        definition = re.compile(rf"^{re.escape(signature)} {{\n.*?^}}", re.DOTALL | re.MULTILINE)
        source, count = definition.subn(f"static inline {signature} {{ {body} }}", source)
        if count != 1:
            raise RunError(
                f"CasADi {casadi.__version__} writes the C function {name} in a form that this "
                'release does not know. Run: pip install "casadi==3.8.*"'
            )
    return f"#include <string.h>\n{source}"  # for memmove and memset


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


def _build_library(source: str) -> bytes:
    """Return the content of a shared library, from the first compiler that succeeds."""
    failure = "No C compiler was found"
    library = f"kernel{_LIBRARY_SUFFIX}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernel.c").write_text(source, encoding="ascii")
        for compiler in compilers():
            command = [*compiler, *FLAGS, "-shared", "kernel.c", "-o", library, "-lm"]
            try:
                subprocess.run(command, cwd=folder, capture_output=True, check=True)
                return Path(folder, library).read_bytes()
            except (OSError, subprocess.CalledProcessError):
                failure = f"The C compiler ({shlex.join(compiler)}) failed"
    raise _CompilerError(failure)


@functools.cache  # so that each cause is reported once, and not for every kernel
def _warn_of_interpreter(cause: str) -> None:
    warnings.warn(
        f"{cause}, so the model runs in an interpreter: the same results, about ten times slower. "
        "For the fast path, install a C compiler or run: pip install ziglang",
        HeatPumpWarning,
        stacklevel=1,
    )
