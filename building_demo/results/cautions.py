"""What a reader must know before trusting a result, and before building the plant.

There are two kinds of caution. A doubt says that the figures may mislead. Advice says that the
figures hold, but that the plant's description or design deserves a look.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from building_demo.inputs.weather import HOURS_IN_YEAR
from building_demo.plant import ledger
from building_demo.plant.flows import Carrier, Use
from building_demo.plant.plant import BASELINE_OF_FORMAT_1, Plant
from building_demo.results.periods import HOURS_IN_DAY, in_words
from building_demo.results.readings import CELSIUS
from building_demo.results.sums import total
from heatpump_component import HeatPumpWarning
from heatpump_component.core.schema.units import ZERO_CELSIUS

if TYPE_CHECKING:
    from building_demo.results.result import Result

# Our own choices of what is worth a caution.
_LARGEST_UNMET_SHARE = 0.01
_LARGEST_COMFORT_GAP = 0.01  # between the unmet shares of plant and baseline
_LARGEST_STORED_SHARE = 0.1  # the stores' gain or loss over the heat delivered
_LEAST_STORED_HEAT = 1.0  # kWh; a smaller gain or loss is never mentioned
_LARGEST_PART_YEAR = 0.05  # the share of a run by which it may differ from whole years
_LARGEST_UNUSED_SHARE = 0.1  # of a gas engine's heat

# No data sheet covers every hour of a year, so each fitted machine leaves its data now and then.
_USUAL_EXTRAPOLATION = 0.15  # share of the running hours; our choice

# More than three quarters of the systems on HeatpumpMonitor.org start less often.
_MANY_STARTS = 10  # a day

# The usual guidance: legionella multiply between 25 and 45 degC, and die within minutes at 60 degC.
_GROWTH_RANGE = 25.0, 45.0  # degC
DISINFECTING = 60.0  # degC
_LONG_LUKEWARM = 0.5  # share of the time; our choice

# A disinfection ends at its temperature, and the water then cools until the next row is recorded.
_COOLING_UNTIL_RECORDED = 1.0  # K; our estimate

# The recorded temperatures of drinking water, from the taps backwards.
_DRINKING_WATER = {
    "tank.T_middle": "The middle of the tank",
    "tank.T_lower": "The lower part of the tank",
    "preheat.T_top": "The preheat tank",
}

# What may help, and the causes of protection stops against which it does.
_REMEDIES = {
    "If the water is too hot for the machine, try a lower tank.set_point or "
    "legionella.temperature, or emitters that need cooler water.": {
        "high_pressure",
        "discharge_temperature",
        "envelope",
    },
    "If the source is too cold, try longer boreholes, more flow or glycol, or for outdoor air a "
    "backup that heats alone on the coldest days.": {"low_pressure", "freezing", "envelope"},
    "Check the flows of the source and of [loops].": {"no_flow"},
}


class Advice(HeatPumpWarning):
    """The figures are right for the plant as it is described, but the plant deserves a look."""


def cautions(result: "Result") -> Iterator[str]:
    """Yield all that a reader should be told."""
    yield from doubts(result)
    yield from advice(result)


def doubts(result: "Result") -> Iterator[str]:
    """Yield the cautions that cast doubt on the figures themselves."""
    yield from result.files.doubts
    yield from result.plant.machine.cautions()
    for subject, run in _runs(result).items():
        yield from _doubts_on_run(run, subject)
    yield from result.plant.derivation.doubts
    if (baseline := result.baseline) and baseline.plant != result.plant:
        yield from _doubts_on_comparison(result, baseline)
    yield from _doubts_on_costs(result)


def advice(result: "Result") -> Iterator[str]:
    """Yield the cautions about the plant's description and design."""
    yield from result.files.notices
    yield from result.site_notices
    for subject, run in _runs(result).items():
        if _extrapolates_as_usual(run):
            yield f"{_on_extrapolation(run, subject)} So small a share is usual for a fit."
    if (size := result.design.size) and size.verdict != "fits":
        yield size.in_words
    yield from result.plant.derivation.advice
    yield from cautions_on_scaling(result.plant, result.days)
    days = max(result.days, 1)  # the starts of a few hours tell nothing of a day's
    if (starts := result.totals["starts"]) > _MANY_STARTS * days:
        remedy = "more heating.degree_minutes"
        if result.plant.machine.control:
            remedy = "a longer machine.control.shortest_cycle"
        yield (
            f"The compressor makes {starts:,.0f} starts, {starts / days:.0f} a day, which "
            f"wears it. A buffer, a variable speed or {remedy} would give fewer."
        )
    if result.plant.control.strategy == "price" and not result.price_varies:
        yield (
            'control.strategy is "price", but the price of electricity never changes, so there are '
            "no cheap hours to use. Give economics.price_file, or 24 values of "
            "economics.electricity_price."
        )
    if result.plant.draws.scale > 0:
        yield from _advice_on_hygiene(result)
    if _loses_much_engine_heat(result):
        yield (
            f"{result.unused_engine_heat:,.0f} kWh of the engine's heat are lost, since the "
            "condenser's water is too near engine.max_temperature. More loops.condenser.m_flow "
            "would keep it cooler."
        )
    if _has_untuned_heights(result):
        yield (
            "[baseline] holds the heights that release 0.1.0 wrote into every plant file. They can "
            "be worse than the plant's own, which overstates the gain; try --set baseline=none."
        )


def cautions_on_scaling(plant: Plant, days: float) -> Iterator[str]:
    """Warn of a year's costs if the days run lack the sunshine or the prices of a whole year.

    This is advice, except to a search that goes by those costs.
    """
    if (prices := plant.economics) is None:
        return
    seasonal = {
        "sunshine": plant.pv,
        "prices": prices.price_file,
        "CO2 factors": prices.CO2_file,
    }
    unlike = " and ".join(name for name, is_given in seasonal.items() if is_given)
    years = days * HOURS_IN_DAY / HOURS_IN_YEAR
    if unlike and abs(years - round(years)) > _LARGEST_PART_YEAR * years:
        yield (
            f"The costs of a year are scaled from {in_words(days)}, whose {unlike} may "
            "be far from a year's. Run whole years for those; the figures of the days run hold."
        )


def _runs(result: "Result") -> dict[str, "Result"]:
    """Return a result's runs, by the words with which a sentence on each begins."""
    runs = {"The plant": result}
    if result.baseline and result.baseline.plant != result.plant:
        runs["The baseline"] = result.baseline
    variants = result.variants.items()
    return runs | {f"The machine with only its {name}": run for name, run in variants}


def _doubts_on_run(result: "Result", subject: str) -> Iterator[str]:
    """Yield the doubts on one run. Each sentence begins with `subject`."""
    for service, share in result.unmet_shares.items():
        if share > _LARGEST_UNMET_SHARE:
            unmet = f"{share:.1%} of the {_label(service)}"
            yield f"{subject} leaves {unmet} unmet, which flatters its SPF."
    if stops := {name: count for name, count in result.stops.items() if count}:
        counts = ", ".join(f"{count} {name}" for name, count in stops.items())
        remedies = [words for words, causes in _REMEDIES.items() if stops.keys() & causes]
        yield " ".join([f"{subject} had protection stops: {counts}.", *remedies])
    if missed := result.totals["missed_disinfections"]:
        yield f"{subject} missed legionella.temperature in {missed:.0f} of its weekly cycles."
    if _extrapolated_share(result) and not _extrapolates_as_usual(result):
        yield _on_extrapolation(result, subject)


def _extrapolated_share(result: "Result") -> float:
    hours = result.totals["extrapolation_hours"]
    return float(hours and hours / max(result.totals["run_hours"], hours))


def _extrapolates_as_usual(result: "Result") -> bool:
    is_fitted = result.plant.machine.fit is not None
    return is_fitted and 0 < _extrapolated_share(result) <= _USUAL_EXTRAPOLATION


def _on_extrapolation(result: "Result", subject: str) -> str:
    fitted = result.plant.machine.fit
    calibration = f"the range of its calibration ({fitted.covered}), or outside " if fitted else ""
    return (
        f"{subject} ran {result.totals['extrapolation_hours']:.1f} h outside {calibration}"
        "compressor.pressure_ratio_range, a liquid's data or an exchanger's range of flows. "
        f"That is {_extrapolated_share(result):.1%} of its running hours."
    )


def _doubts_on_comparison(result: "Result", baseline: "Result") -> Iterator[str]:
    for service, in_plant in result.unmet_shares.items():
        in_baseline = baseline.unmet_share(service)
        if abs(in_plant - in_baseline) > _LARGEST_COMFORT_GAP:
            yield (
                f"Comfort differs, so the gain is no fair comparison: {in_plant:.1%} of the "
                f"{_label(service)} is unmet, and {in_baseline:.1%} in the baseline."
            )
    if _has_unsuited_heights(result, baseline):
        yield (
            "The heights in [baseline] do not suit this tank, set point, draws or weather. "
            "Tune them again, or give the baseline the plant's own with --set baseline=none."
        )


def _doubts_on_costs(result: "Result") -> Iterator[str]:
    energy = result.energy_kWh
    delivered = total(energy, ledger.flows(Use.DELIVERED, carrier=Carrier.HEAT))
    stored = energy.heat_in_store
    is_large = abs(stored) > max(_LARGEST_STORED_SHARE * delivered, _LEAST_STORED_HEAT)
    if result.plant.economics and is_large:
        yield (
            f"Tanks and floor end with {abs(stored):,.0f} kWh {'more' if stored > 0 else 'less'} "
            f"heat than they began with, against {delivered:,.0f} kWh delivered. The system SPF "
            "allows for that, but the costs of a year do not; run more days."
        )


def _loses_much_engine_heat(result: "Result") -> bool:
    unused = result.unused_engine_heat
    given_off = unused + result.energy_kWh.engine
    return bool(given_off > 0 and unused > _LARGEST_UNUSED_SHARE * given_off)


def _has_untuned_heights(result: "Result") -> bool:
    return result.plant.baseline == BASELINE_OF_FORMAT_1 and _has_other_heights(result)


def _has_other_heights(result: "Result") -> bool:
    """Tell whether the baseline was run with other connections or sensors than the plant."""
    plant, baseline = result.plant, (result.baseline or result).plant
    return (baseline.tank, baseline.loops) != (plant.tank, plant.loops)


def _has_unsuited_heights(result: "Result", baseline: "Result") -> bool:
    """Heights that were tuned for one tank can leave taps cold after the tank is changed."""
    excess = baseline.unmet_share("hot_water") - result.unmet_share("hot_water")
    return _has_other_heights(result) and excess > _LARGEST_COMFORT_GAP


def _advice_on_hygiene(result: "Result") -> Iterator[str]:
    """Name the uppermost drinking water that stays lukewarm and is never hot."""
    cycle = result.plant.legionella
    hot_enough = min(cycle.temperature - ZERO_CELSIUS, DISINFECTING) if cycle else DISINFECTING
    for sensor, place in _DRINKING_WATER.items():
        if (water := result.series.get(f"{sensor}{CELSIUS}")) is None:
            continue
        is_lukewarm = water.between(*_GROWTH_RANGE).mean() > _LONG_LUKEWARM
        if is_lukewarm and water.max() < hot_enough - _COOLING_UNTIL_RECORDED:
            yield (
                f"{place} averages {water.mean():.0f} degC, where legionella can grow, and is "
                "never disinfected in this run. To disinfect it, add a section [legionella], and "
                "lower loops.condenser.leaves_at to below that water."
            )
            return


def _label(service: str) -> str:
    return service.replace("_", " ")
