"""The compiled Type: its C sources, and the DLL for 64-bit Windows."""

import re
from collections.abc import Mapping
from pathlib import Path

from fmu_src.hosts.trnsys.component import Component
from fmu_src.hosts.trnsys.rendering import rendered
from fmu_src.native import toolchain
from fmu_src.native.sources import bundled_source

_MAIN_FILE = "type.c"
_HOST_HEADER = "trnsys.h"
_HOST_EXPORTS = "TRNDll64.def"

_DECLARED_FUNCTION = re.compile(r"^TRNSYS_API \w+ (\w+)\(", re.MULTILINE)


def type_sources(component: Component) -> dict[str, str]:
    """Return all that is needed to compile the Type, as texts by their file names."""
    bundled = {
        name: Path(__file__).with_name(name).read_text("ascii")
        for name in (_MAIN_FILE, _HOST_HEADER)
    }
    imports = _DECLARED_FUNCTION.findall(bundled[_HOST_HEADER])
    return {
        **component.model.sources(),
        **bundled,
        "traps.h": bundled_source("traps.h"),
        "positions.h": rendered("positions.h", component),
        _HOST_EXPORTS: "\n".join(["LIBRARY TRNDll64.dll", "EXPORTS", *imports, ""]),
    }


def build_type(
    component: Component,
    sources: Mapping[str, str],
    compiler: toolchain.Command,
    notice: toolchain.Notice,
) -> bytes:
    layer = toolchain.Layer(component.name, _MAIN_FILE, host_exports=_HOST_EXPORTS)
    return toolchain.build_library(layer, sources, "win64", compiler, notice)
