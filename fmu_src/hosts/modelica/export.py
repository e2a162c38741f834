"""Writing the library: each template in `templates` becomes one of its files."""

import importlib.metadata
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from fmu_src.hosts.folder import ExportFolder
from fmu_src.hosts.host_model import HostModel, host_model
from fmu_src.hosts.modelica import syntax
from fmu_src.hosts.modelica.c_sources import included_files
from fmu_src.hosts.modelica.declarations import title
from fmu_src.hosts.modelica.example import example_of
from fmu_src.hosts.modelica.icon import pins, spots
from fmu_src.hosts.modelica.interface import Interface
from fmu_src.hosts.templating import templates_of
from fmu_src.licences import licence_of
from heatpump_component import Machine

# The classes of each package within the library, in the order in which a tool lists them.
_CLASSES = {
    "": ["HeatPump", "Examples", "Media", "Components"],
    "Examples/": ["Heating"],
    "Components/": ["Passage", "IdealPump", "SampledMachine", "Runtime", "advance", "unitless"],
}


def export_modelica(
    machine: Machine,
    folder: str | Path,
    platforms: Iterable[str] = (),
    notice: Callable[[str], None] = lambda _: None,
) -> list[Path]:
    """Write a Modelica library with an example and instructions, and return its files' paths.

    The library holds the machine as C sources, which the Modelica tool compiles. So it serves every
    platform, and `platforms` changes nothing; if any are named, `notice` is told so.
    """
    destination = ExportFolder(Path(folder), "modelica", machine.name, notice)
    if list(platforms):
        notice("A Modelica library holds C sources, which serve every platform; none is built.")
    return destination.write(library_files(host_model(machine)))


def library_files(model: HostModel) -> dict[str, str]:
    """Return the texts of an export, by their paths within its folder."""
    package = syntax.package_name(model.machine.name)
    render = _renderer(model, package)
    files = included_files(package, render("layer.c"), model.sources())
    files["Resources/Licenses/LICENSE.txt"] = render("LICENSE.txt")
    for folder, classes in _CLASSES.items():
        files[f"{folder}package.order"] = "".join(f"{name}\n" for name in classes)
        for name in ["package", *classes]:
            if f"{folder}{name}/" not in _CLASSES:
                files[f"{folder}{name}.mo"] = render(f"{folder}{name}.mo")
    return {
        "README.md": render("README.md"),
        "simulate.mos": render("simulate.mos"),
        **{f"{package}/{name}": text for name, text in files.items()},
    }


def _renderer(model: HostModel, package: str) -> Callable[[str], str]:
    filters: dict[str, Any] = {
        "string": syntax.string,
        "html": syntax.html_text,
        "number": syntax.number,
        "heading": title,
        "pins": pins,
    }
    # Modelica writes its matrices with double braces, which Jinja would take for its own.
    templates = templates_of(
        __package__, filters, variable_start_string="<<", variable_end_string=">>"
    )
    interface = Interface(model)
    distribution = importlib.metadata.distribution("heatpump-fmu")
    context = {
        "package": package,
        "machine": model.machine,
        "interface": interface,
        "spots": spots(interface),
        "example": example_of(model),
        "output_count": len(model.outputs),
        "release": distribution.version,
        "licence": licence_of("heatpump-fmu"),
    }
    return lambda name: templates.get_template(name).render(context)
