"""The example year on each engine, against OCHRE and against an FMU that computes nothing."""

import os
import sys
import warnings
from collections.abc import Iterator

from benchmarks.timing import HEATPUMP, ROOT, Comparison, best_of, command_time, output_of
from building_demo import load_plant, simulate

_REFERENCES = ROOT / "benchmarks" / "references"
_OCHRE_PYTHON = os.environ.get("OCHRE_PYTHON", ROOT / ".venv" / "ochre" / "bin" / "python")

_PEAK_MEMORY = """
from building_demo import load_plant, simulate
simulate(load_plant(), years={years}, engine={engine!r}, baseline=False)
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def year_time(plant: object, engine: str, years: int = 1, count: int = 3) -> float:
    """Time `simulate` in this process, once its kernels are loaded."""
    simulate(plant, days=1, engine=engine, baseline=False)
    return best_of(count, lambda: simulate(plant, years=years, engine=engine, baseline=False))


def measure() -> Iterator[Comparison | str]:
    house = load_plant("house")
    direct, fmu = year_time(house, "direct"), year_time(house, "fmu")
    ten_years = year_time(house, "direct", years=10, count=2)
    ochre = _reported_time(_OCHRE_PYTHON, "ochre_year.py")
    empty = min(_reported_time(sys.executable, "empty_fmu_year.py") for _ in range(3))
    yield Comparison("A year, `direct`", direct, "OCHRE's water heater", ochre, "faster", 30)
    yield Comparison("A year, `direct`", direct, "An empty FMU", empty, "faster", 6)
    yield Comparison("A year, `fmu`", fmu, "An empty FMU", empty, "at most", 1.5)
    yield Comparison("Ten years, `direct`", ten_years, "One year", direct, "at most", 11)
    with warnings.catch_warnings(action="ignore"):
        by_law = year_time(load_plant("house", {"machine": "uceeb-plates"}), "direct")
    yield Comparison("A year, UA by geometry", by_law, "Constant UA", direct, "at most", 1.5)

    for engine in ("direct", "fmu"):
        command = [*HEATPUMP, "simulate", "--engine", engine]
        alone, both = command_time(*command, "--no-baseline"), command_time(*command)
        yield f"`heatpump simulate --engine {engine}`: {alone:.1f} s, with baseline {both:.1f} s"
    for years, engine in ((10, "direct"), (1, "fmu")):
        code = _PEAK_MEMORY.format(years=years, engine=engine)
        megabytes = int(output_of(sys.executable, "-c", code)) * 1.024e-3
        yield f"Peak memory of {years} year(s), `{engine}`: {megabytes:.0f} MB"


def _reported_time(python: object, script: str) -> float:
    """Run a reference, which times its own year and prints the seconds last."""
    return float(output_of(str(python), _REFERENCES / script).split()[-1])
