"""Building the native FMU: the runtime and its FMI 2.0 layer, as binaries and as sources."""

import io
import zipfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from fmu_src.description import model_description
from fmu_src.documentation import documentation
from fmu_src.licences import licences
from fmu_src.manifest import MANIFEST_FILE, guid_of, manifest_of
from fmu_src.native import toolchain
from fmu_src.native.fmi2 import FMI2_LAYER, fmi2_sources, with_sample_period
from fmu_src.variables import KernelArguments
from heatpump_component import Machine
from heatpump_component.core.io.files import write_atomically


def build_native_fmu(
    machine: Machine,
    path: str | Path,
    platforms: Iterable[str] = (),
    notice: Callable[[str], None] = lambda _: None,
) -> Path:
    """Write an FMU that needs only the C library, and return its path.

    `platforms` are `linux64`, `win64`, `win32`, `darwin64` or `all`; with none, it is built for
    this computer. `notice` is given a message for the user before slow work begins.
    """
    compilers = toolchain.choose_compilers(platforms)
    manifest = manifest_of(machine)
    arguments = KernelArguments(machine, inputs=manifest.start_inputs())
    variables = with_sample_period(manifest.variables())

    # The GUID derives from the sources, which hold it too. So they are first written without it.
    guid = guid_of("".join(fmi2_sources(arguments, variables, guid="").values()))
    sources = fmi2_sources(arguments, variables, guid)

    files = {
        "documentation/index.html": documentation(machine, guid, variables, is_native=True),
        f"resources/{MANIFEST_FILE}": manifest.text(),
    }
    description = model_description(machine, guid, variables, source_files=[FMI2_LAYER.main_file])
    write_atomically(Path(path), native_archive(description, files, sources, compilers, notice))
    return Path(path)


def native_archive(
    description: ElementTree.Element,
    files: Mapping[str, str],
    sources: Mapping[str, str],
    compilers: Mapping[str, list[toolchain.Command]],
    notice: toolchain.Notice,
) -> bytes:
    """Compile the sources for each platform, and return the content of the FMU's file.

    `files` are its page and its resources, by their paths. The licences are added here.
    """
    ElementTree.indent(description)
    contents: dict[str, str | bytes] = {
        "modelDescription.xml": ElementTree.tostring(description, "UTF-8", xml_declaration=True),
        **files,
        **{f"documentation/{name}": text for name, text in licences(is_native=True).items()},
        **{f"sources/{name}": text for name, text in sources.items()},
    }
    (co_simulation,) = description.iter("CoSimulation")
    layer = replace(FMI2_LAYER, library_name=co_simulation.attrib["modelIdentifier"])
    for platform, commands in compilers.items():
        contents |= _binaries(layer, sources, platform, commands, notice)
    return _zipped(contents)


def _binaries(
    layer: toolchain.Layer,
    sources: Mapping[str, str],
    platform: str,
    compilers: list[toolchain.Command],
    notice: toolchain.Notice,
) -> dict[str, bytes]:
    """Return one platform's libraries by their paths in the FMU.

    FMI 2.0 has one folder, `darwin64`, for both of the Mac's processors, so that folder gets a
    universal binary. The Arm library also goes into `aarch64-darwin`, its folder in FMI 3.0.
    """
    file_name = toolchain.library_file(layer, platform)
    libraries = [
        toolchain.build_library(layer, sources, platform, compiler, notice)
        for compiler in compilers
    ]
    binaries = {f"binaries/{platform}/{file_name}": toolchain.universal_binary(libraries)}
    for compiler, library in zip(compilers, libraries, strict=True):
        if platform == "darwin64" and toolchain.is_for_arm(compiler):
            binaries[f"binaries/aarch64-darwin/{file_name}"] = library
    return binaries


def _zipped(contents: Mapping[str, str | bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return packed.getvalue()
