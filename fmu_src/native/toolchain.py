"""Compiling a host's layer into a shared library, for this computer or for others."""

import platform
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from fmu_src.native.sources import KERNEL_FILE
from heatpump_component import InputError, RunError
from heatpump_component.core.errors import quoted, suggestion
from heatpump_component.core.io.cache import cached_file
from heatpump_component.core.tracing.compiler import FLAGS, compilers, zig

Command = list[str]
Notice = Callable[[str], None]
"""Is given a message for the user before slow work begins."""


@dataclass(frozen=True)
class Layer:
    """How to compile the C that joins one kind of host to the runtime."""

    library_name: str
    """The name of the library's file, without a suffix."""
    main_file: str
    """The one file to compile, which includes `runtime.c` and `model.h`."""
    options: tuple[str, ...] = ()
    """Further options for the compiler and the linker."""
    host_exports: str = ""
    """For 64-bit Windows, a source file (.def) that lists what the layer imports from a host's DLL.
    With it the layer can be linked on a computer that does not have the host."""


@dataclass(frozen=True)
class Platform:
    library_suffix: str
    zig_targets: tuple[str, ...]
    """One target for each processor that the platform's library must serve."""


PLATFORMS = {
    # Linking against the old glibc 2.17 keeps the library usable on old systems.
    "linux64": Platform(".so", ("x86_64-linux-gnu.2.17",)),
    "win64": Platform(".dll", ("x86_64-windows-gnu",)),
    "win32": Platform(".dll", ("x86-windows-gnu",)),
    "darwin64": Platform(".dylib", ("x86_64-macos", "aarch64-macos")),
}
THIS_PLATFORM = {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")

# A library exports only what its layer marks for export, and carries no debugging information.
_FLAGS = [*FLAGS, "-fvisibility=hidden", "-g0"]
_GET_ZIG = "pip install ziglang (the extra 'native')"
_MINGW = "x86_64-w64-mingw32-gcc"  # builds for win64 alone, and serves if Zig is not installed
_SHOWN_COMPILER_OUTPUT = 500  # characters, from its end

_UNIVERSAL_MAGIC = 0xCAFEBABE  # the first bytes of a Mac's universal binary
_MAC_PAGE_POWER = 14  # each library in it starts on a page, and an Arm Mac's has 2**14 bytes


def choose_compilers(platforms: Iterable[str]) -> dict[str, list[Command]]:
    """Return, for each platform, a compiler for each of its processors.

    If no platform is named, return this computer's.
    """
    names = [name.lower() for name in platforms]
    known = [*PLATFORMS, "all"]
    for name in names:
        if name not in known:
            raise InputError(
                f"platform is {quoted(name)}; expected one of {', '.join(known)}."
                f"{suggestion(name, known)}"
            )
    if "all" in names:
        names = list(PLATFORMS)
    if names and (command := zig()):
        return {
            name: [[*command, "-target", target] for target in PLATFORMS[name].zig_targets]
            for name in names
        }
    return {name: [_installed_compiler(name)] for name in names or [THIS_PLATFORM]}


def _installed_compiler(platform_name: str) -> Command:
    """Return a compiler for one platform, where Zig is missing or need not be preferred."""
    if platform_name == THIS_PLATFORM and (found := compilers()):
        return found[0]
    if platform_name == "win64" and shutil.which(_MINGW):
        return [_MINGW]
    if platform_name == THIS_PLATFORM:
        raise RunError(
            f"A native library needs a C compiler; install gcc or clang, or run: {_GET_ZIG}"
        )
    or_mingw = f"install MinGW-w64 ({_MINGW}), or " if platform_name == "win64" else ""
    raise RunError(
        f"Building for {platform_name} needs a cross-compiler; {or_mingw}run: {_GET_ZIG}"
    )


def is_for_arm(compiler: Command) -> bool:
    return (_cross_target(compiler) or platform.machine()).startswith(("aarch64", "arm64"))


def library_file(layer: Layer, platform_name: str) -> str:
    """Return the file name of a layer's library on one of the `PLATFORMS`."""
    return layer.library_name + PLATFORMS[platform_name].library_suffix


def build_library(
    layer: Layer, sources: Mapping[str, str], platform_name: str, compiler: Command, notice: Notice
) -> bytes:
    """Return a shared library, from the layer's and the runtime's sources by their file names."""
    kernel = kernel_object(sources[KERNEL_FILE], compiler, notice)
    arguments = ["-shared", "-DKERNEL_IS_COMPILED_APART", layer.main_file, str(kernel)]
    output = library_file(layer, platform_name)
    if layer.host_exports:
        arguments.append(str(_import_library(sources[layer.host_exports], compiler)))
    return _compile(compiler, sources, [*arguments, *layer.options, "-lm"], output)


def _import_library(definitions: str, compiler: Command) -> Path:
    """Return the file from which a linker learns the names that a 64-bit Windows DLL exports."""

    def make() -> bytes:
        command = [*_dlltool(compiler), "-m", "i386:x86-64", "-d", "host.def", "-l", "host.lib"]
        return _run_tool(compiler, command, {"host.def": definitions}, "host.lib")

    return cached_file("native", "\n".join([*compiler, definitions]), ".lib", make).absolute()


def _dlltool(compiler: Command) -> Command:
    """Return the command of the `dlltool` that belongs to a compiler."""
    if "ziglang" in compiler:
        return [*compiler[: compiler.index("ziglang") + 1], "dlltool"]
    return [shutil.which(compiler[0].removesuffix("gcc") + "dlltool") or "dlltool"]


def kernel_object(source: str, compiler: Command, notice: Notice) -> Path:
    """Return the object file of a `kernel.c`.

    Compiling it is the slow part of a build. It is cached, and serves every machine that differs
    only in its numbers.
    """

    def compile_kernel() -> bytes:
        if target := _cross_target(compiler):
            notice(f"Compiling for {target}; a first build can take a few minutes.")
        arguments = ["-DHP_KERNEL_LINKAGE=", "-c", KERNEL_FILE]
        return _compile(compiler, {KERNEL_FILE: source}, arguments, "kernel.o")

    recipe = "\n".join([platform.machine(), *compiler, *_FLAGS, source])
    return cached_file("native", recipe, ".o", compile_kernel).absolute()


def universal_binary(libraries: list[bytes]) -> bytes:
    """Join Mach-O libraries for different processors into one file that any Mac can load.

    The layout is that of `fat_header` and `fat_arch` in Apple's header `mach-o/fat.h`. A single
    library, of any platform, is returned as it is.
    """
    if len(libraries) == 1:
        return libraries[0]
    page = 2**_MAC_PAGE_POWER
    header = struct.pack(">II", _UNIVERSAL_MAGIC, len(libraries))
    body = b""
    for library in libraries:
        body += bytes(-len(body) % page)
        _magic, cpu_type, cpu_subtype = struct.unpack_from("<III", library)
        offset = page + len(body)
        header += struct.pack(">5I", cpu_type, cpu_subtype, offset, len(library), _MAC_PAGE_POWER)
        body += library
    return header.ljust(page, b"\0") + body


def _cross_target(compiler: Command) -> str | None:
    if compiler == [_MINGW]:
        return _MINGW.removesuffix("-gcc")
    return compiler[-1] if "-target" in compiler else None


def _compile(
    compiler: Command, sources: Mapping[str, str], arguments: list[str], output: str
) -> bytes:
    return _run_tool(compiler, [*compiler, *_FLAGS, *arguments, "-o", output], sources, output)


def _run_tool(
    compiler: Command, command: Command, sources: Mapping[str, str], output: str
) -> bytes:
    """Run a compiler's tool in a temporary folder with the sources, and return its output file."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in sources.items():
            Path(folder, name).write_text(text, encoding="ascii")
        try:
            subprocess.run(command, cwd=folder, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            printed = getattr(error, "stderr", b"").decode(errors="replace")
            reason = (printed or str(error))[-_SHOWN_COMPILER_OUTPUT:]
            raise RunError(f"The C compiler ({shlex.join(compiler)}) failed: {reason}") from None
        return Path(folder, output).read_bytes()
