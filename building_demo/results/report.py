"""The report: one HTML page that needs no other file."""

import base64
import importlib.metadata
import shlex

from building_demo.plant_file import plant_file_text
from building_demo.results import plots
from building_demo.results.cautions import cautions
from building_demo.results.result import Result
from building_demo.results.spf import boundaries_of
from heatpump_component.core.figures import rendered
from heatpump_component.machine_file import machine_file_text

_FIGURES = [
    ("Month by month", "Heat by exchanger, and all electricity.", plots.monthly_energies),
    (
        "Where the energy goes",
        "In kWh over the whole run, without pumps, fans and cooling.",
        plots.energy_flows,
    ),
    ("A winter and a summer day", "The coldest and the warmest.", plots.two_days),
    (
        "The compressor's work",
        "Samples of the running machine, within its limits.",
        plots.operating_points,
    ),
    ("The source", "Its temperature through the run.", plots.source_temperature),
]


def report(result: Result) -> str:
    import jinja2

    pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
    pages.filters["number"] = lambda x, style: "none" if x is None or x != x else format(x, style)
    options = {"engine": result.engine, "days": result.days, "step": f"{result.step:.12g}"}
    command = ["heatpump", "simulate", "plant.toml"]
    command += [word for name, x in options.items() for word in (f"--{name}", str(x))]
    return pages.get_template("report.html").render(
        result=result,
        runs=result.side_by_side(),
        economics=result.economics,
        boundaries=boundaries_of(result.spf),
        cautions=list(cautions(result)),
        figures=[
            (title, caption, base64.b64encode(rendered(draw(result), "svg")).decode())
            for title, caption, draw in _FIGURES
        ],
        command=shlex.join(command + ["--compare"] * bool(result.variants)),
        files={
            "plant.toml": plant_file_text(result.plant, "# The plant", "machine.toml"),
            "machine.toml": machine_file_text(result.plant.machine, "# The machine"),
        },
        release=importlib.metadata.version("heatpump-fmu"),
    )
