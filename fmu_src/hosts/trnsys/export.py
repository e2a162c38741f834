"""Writing all that TRNSYS needs into a folder, laid out like TRNSYS's own."""

from collections.abc import Iterable
from pathlib import Path

from fmu_src.hosts.folder import ExportFolder
from fmu_src.hosts.host_model import host_model
from fmu_src.hosts.library import library_files
from fmu_src.hosts.trnsys import example
from fmu_src.hosts.trnsys.compiled_type import build_type, type_sources
from fmu_src.hosts.trnsys.component import (
    DEFAULT_TYPE_NUMBER,
    PYTHON_TYPE_NUMBER,
    Component,
    check_type_number,
    component_of,
)
from fmu_src.hosts.trnsys.proforma import icon, proforma_tmf, proforma_xml
from fmu_src.hosts.trnsys.rendering import for_windows, rendered
from fmu_src.licences import licence_of
from fmu_src.native import toolchain
from heatpump_component import Machine

_PROFORMA_FOLDER = "Heat pumps (heatpump-fmu)"  # Studio shows it as a heading in its list of Types
_TRNSYS_PLATFORM = "win64"


def export_trnsys(
    machine: Machine,
    folder: str | Path,
    platforms: Iterable[str] = (),
    notice: toolchain.Notice = lambda _: None,
    *,
    type_number: int = DEFAULT_TYPE_NUMBER,
) -> list[Path]:
    """Write a compiled Type, its proforma, a script for Type 3157, decks and instructions.

    Return the paths of the files. TRNSYS runs on 64-bit Windows, so all is built for that. The
    script can also be tried without TRNSYS: on this computer, or else on the `platforms` named.
    Two machines that are used side by side need different values of `type_number`. `notice` is
    given a message for the user before slow work begins.
    """
    check_type_number(type_number)
    destination = ExportFolder(Path(folder), "trnsys", machine.name, notice)
    platforms = list(platforms)
    others = [name for name in toolchain.choose_compilers(platforms) if name != _TRNSYS_PLATFORM]
    (compiler,) = toolchain.choose_compilers([_TRNSYS_PLATFORM])[_TRNSYS_PLATFORM]

    component = component_of(host_model(machine), type_number)
    files = text_files(component)
    sources = type_sources(component)
    files |= {f"SourceCode/{component.name}/{name}": text for name, text in sources.items()}
    files[f"UserLib/ReleaseDLLs/{component.name}.dll"] = build_type(
        component, sources, compiler, notice
    )
    library = library_files(component.model, [_TRNSYS_PLATFORM], notice)
    if others:
        library |= library_files(component.model, others if platforms else (), notice)
    files |= {f"Type3157/{_package(component)}/{name}": file for name, file in library.items()}
    return destination.write(files)


def text_files(component: Component) -> dict[str, str | bytes]:
    """Return the files that need no compiler for Windows, by their paths in the export."""
    package, script = _package(component), f"heat_pump_{component.type_number}"
    proforma = f"Studio/Proformas/{_PROFORMA_FOLDER}/{component.name}"

    def text(template: str, script: str = "", **values: object) -> str:
        return rendered(
            template,
            component,
            script=script,
            package=package,
            proforma_folder=_PROFORMA_FOLDER,
            python_type_number=PYTHON_TYPE_NUMBER,
            example=example,
            printed=example.printed_outputs(component),
            **values,
        )

    return {
        "README.md": text("README.md", script, last_row=example.last_row(component)),
        "LICENSE.txt": licence_of("heatpump-fmu"),
        f"Examples/{component.name}.dck": for_windows(text("example.dck")),
        f"{proforma}.tmf": for_windows(proforma_tmf(component)),
        f"{proforma}.xml": proforma_xml(component),
        f"{proforma}.bmp": icon(),
        f"Type3157/{script}.py": text("script.py.jinja"),
        f"Type3157/{script}.dck": for_windows(text("example.dck", f"{script}.py")),
        f"Type3157/{package}/__init__.py": text("unit.py.jinja"),
    }


def _package(component: Component) -> str:
    """Name the script's Python package. All scripts of a deck share one interpreter."""
    return f"heatpump_type{component.type_number}"
