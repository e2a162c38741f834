"""A year of the example house on the engines `direct` and `fmu`: its time, and its memory.

It is compared with a year of an FMU that computes nothing, which shows what calling a Python FMU
costs.
"""

import sys
import warnings
from collections.abc import Iterator

from benchmarks.timing import HEATPUMP, Comparison, best_of, command_time, output_of, reported_time
from building_demo import load_plant, simulate

_MEGABYTES_PER_KIBIBYTE = 1.024e-3

# A program that simulates, and then prints its peak resident memory in KiB, as Linux reports it.
_PEAK_MEMORY = """
from building_demo import load_plant, simulate
simulate(load_plant(), years={years}, engine={engine!r}, baseline=False)
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def year_time(plant: object, engine: str, years: int = 1, count: int = 3) -> float:
    """Time `simulate` in this process, after one day's run has loaded its kernels."""
    with warnings.catch_warnings(action="ignore"):  # the plant's cautions would bury the table
        simulate(plant, days=1, engine=engine, baseline=False)
        return best_of(count, lambda: simulate(plant, years=years, engine=engine, baseline=False))


def measure() -> Iterator[Comparison | str]:
    yield from _years_in_this_process()
    yield _whole_command_on_fmu()
    yield from _peak_memory()


def _years_in_this_process() -> Iterator[Comparison]:
    house = load_plant("house")
    direct = year_time(house, "direct")
    fmu = year_time(house, "fmu")
    ten_years = year_time(house, "direct", years=10, count=2)
    empty = min(reported_time(sys.executable, "empty_fmu_year.py") for _ in range(3))
    of_empty_fmu = "A year of an empty FMU"
    yield Comparison("A year on `direct`", direct, of_empty_fmu, empty, "faster", 6)
    yield Comparison("A year on `fmu`", fmu, of_empty_fmu, empty, "at most", 1.5)
    yield Comparison(
        "Ten years on `direct`", ten_years, "One year on `direct`", direct, "at most", 11
    )
    by_geometry = year_time(load_plant("house", {"machine": "uceeb-plates"}), "direct")
    yield Comparison(
        "A year with UA from geometry",
        by_geometry,
        "A year with constant UA",
        direct,
        "at most",
        1.5,
    )


def _whole_command_on_fmu() -> str:
    command = [*HEATPUMP, "simulate", "--engine", "fmu"]
    alone = command_time(*command, "--no-baseline")
    both = command_time(*command)
    return f"`heatpump simulate --engine fmu`: {alone:.1f} s, with baseline {both:.1f} s"


def _peak_memory() -> Iterator[str]:
    for years, engine in ((10, "direct"), (1, "fmu")):
        code = _PEAK_MEMORY.format(years=years, engine=engine)
        megabytes = int(output_of(sys.executable, "-c", code)) * _MEGABYTES_PER_KIBIBYTE
        yield f"Peak memory of {years} year(s), `{engine}`: {megabytes:.0f} MB"
