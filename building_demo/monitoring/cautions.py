"""What a reader must know before trusting a replay."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from building_demo.inputs.calendars import in_words
from building_demo.monitoring import tables
from building_demo.monitoring.tables import MOST_MISSING_HEAT

if TYPE_CHECKING:
    from building_demo.monitoring.result import Replay

# Our choices of what is worth a caution.
_LARGEST_EXTRAPOLATION = 0.25  # share of the run time
_LEAST_RUN_HOURS = 1.0
_LARGEST_ERROR = 0.25
_LARGEST_WORSENING = 0.002
_FEWEST_HOURS_TO_CALIBRATE = 200  # of running


def cautions(result: "Replay") -> Iterator[str]:
    for doubt in result.doubts:
        yield f"{result.log.name}: {doubt}"
    for one in result.skipped:
        time = in_words(one.duration)
        yield f"{result.log.name}: {time} skipped, because {one.reason} (first at {one.first})."
    yield from result.machine.cautions()
    yield from _on_the_machines_range(result)
    yield from _on_the_comparison(result)
    yield from _on_the_calibration(result)


def _on_the_machines_range(result: "Replay") -> Iterator[str]:
    energy, totals = result.energy_kWh, result.totals
    heat = tables.compared(result.series)[tables.MEASURED_HEAT].clip(lower=0).sum()
    fates = {"backup": "an electric backup gives", "unmet": "is left out, so no error is stated"}
    for name, fate in fates.items():
        if energy.get(name, 0) > MOST_MISSING_HEAT * heat:
            yield (
                f"The machine is too small or stops by its protection for "
                f"{energy[name] / heat:.0%} of the log's heat, which {fate}. Check that it is the "
                "unit of the log."
            )
    if (beyond := energy["beyond_greatest_speed"]) > MOST_MISSING_HEAT * heat:
        yield (
            f"{beyond / heat:.0%} of the log's heat is more than the machine gives at its greatest "
            "speed. It is taken to be made at the COP of that speed."
        )
    share = totals["extrapolation_hours"] / max(totals["run_hours"], _LEAST_RUN_HOURS)
    if share > _LARGEST_EXTRAPOLATION and totals["run_hours"] >= _LEAST_RUN_HOURS:
        yield f"The machine works outside the range of its data for {share:.0%} of its run time."


def _on_the_comparison(result: "Replay") -> Iterator[str]:
    totals = result.totals
    if totals[tables.MEASURED_HEAT] < -totals[tables.ELECTRICITY]:
        yield "The log's heat is negative in all. Check its sign, and whether the unit was cooling."
    if totals[tables.MEASURED] == 0:
        yield "The log's P_el is zero throughout, so there is nothing to compare with."
    if result.error is not None and abs(result.error) > _LARGEST_ERROR:
        yield (
            f"The prediction is {abs(result.error):.0%} off, which is more than units differ. "
            "Check the machine, the log's units and meters, and --boundary."
        )


def _on_the_calibration(result: "Replay") -> Iterator[str]:
    if not (calibrated := result.calibrated):
        return
    if (hours := result.totals["run_hours"]) < _FEWEST_HOURS_TO_CALIBRATE:
        yield (
            f"The calibration rests on only {hours:.3g} running hours, so it may not hold in other "
            "weather. For a year's SPF, calibrate on two months of the heating season."
        )
    if calibrated.error > calibrated.error_before + _LARGEST_WORSENING:
        yield "The calibrated machine fits the log's days worse than before; keep the earlier one."
