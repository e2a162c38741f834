"""The runtime as a shared library with a small Python class, for hosts that run their own Python.

`library.c` exports the runtime's calls. `templates/heatpump_library.py` is exported beside the
library, and loads it with `ctypes` alone.
"""

from collections.abc import Iterable
from pathlib import Path

from fmu_src.hosts.host_model import HostModel
from fmu_src.native import toolchain
from fmu_src.native.sources import bundled_source

LIBRARY_LAYER = toolchain.Layer(library_name="heatpump", main_file="library.c")
PYTHON_FILE = "heatpump_library.py"

_FOLDER = Path(__file__).parent


def library_files(
    model: HostModel, platforms: Iterable[str] = (), notice: toolchain.Notice = lambda _: None
) -> dict[str, str | bytes]:
    """Return the Python module and a library for each platform, by their paths in an export."""
    compilers = toolchain.choose_compilers(platforms)
    main_file = LIBRARY_LAYER.main_file
    sources = {main_file: (_FOLDER / main_file).read_text("ascii"), **model.sources()}
    sources["traps.h"] = bundled_source("traps.h")
    files: dict[str, str | bytes] = {
        PYTHON_FILE: (_FOLDER / "templates" / PYTHON_FILE).read_text("ascii")
    }
    for platform, commands in compilers.items():
        built = [
            toolchain.build_library(LIBRARY_LAYER, sources, platform, command, notice)
            for command in commands
        ]
        path = f"binaries/{platform}/{toolchain.library_file(LIBRARY_LAYER, platform)}"
        files[path] = toolchain.universal_binary(built)
    return files
