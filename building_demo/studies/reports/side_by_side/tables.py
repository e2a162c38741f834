"""The tables with a column for each option: round figures for a client, and all for an engineer."""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from building_demo.results.client.answer import factor
from building_demo.results.listing import listed_figures, listed_flows
from building_demo.results.pages import capital
from building_demo.results.spf import boundaries_of
from building_demo.results.uncertainty import Interval
from building_demo.results.wording import (
    NOTABLE_SHARE,
    Rounding,
    in_full,
    percent,
    rounded,
    span,
    years,
)
from building_demo.studies import comfort
from building_demo.studies.options import BILL, Comparison, Outcome
from building_demo.studies.reports.side_by_side.answer import has_boiler

_NOTHING = "\N{EN DASH}"


class Cell(NamedTuple):
    value: str = _NOTHING
    ends: str = ""
    """Its interval."""
    is_flagged: bool = False


class Line(NamedTuple):
    """A row of a table. One without cells is a heading."""

    label: str
    cells: list[Cell]


def for_client(comparison: Comparison) -> list[Line]:
    return list(_ClientTable(comparison).lines())


def for_engineer(comparison: Comparison) -> list[Line]:
    return list(_EngineerTable(comparison).lines())


class _Table:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.first = comparison.first
        self.period = self.first.outlook.period
        self.currency = "each option’s currency"
        if comparison.has_one_currency:
            self.currency = self.first.outlook.prices.currency

    def line(self, label: str, cell_of: Callable[[Outcome], Cell]) -> Iterator[Line]:
        """Yield the line, unless no option has anything to show in it."""
        options = self.comparison.options
        cells = [cell_of(each) if isinstance(each, Outcome) else Cell() for each in options]
        if any(cell != Cell() for cell in cells):
            yield Line(label, cells)

    def figure(self, label: str, name: str, shown: Callable[[float], str]) -> Iterator[Line]:
        def cell_of(option: Outcome) -> Cell:
            if name not in option.figures:
                return Cell()
            return Cell(shown(option.figures[name]), span(option.interval(name), shown))

        return self.line(label, cell_of)

    def has_any(self, name: str) -> bool:
        return any(option.figures.get(name) for option in self.comparison.ran)

    def against_first(
        self, label: str, name: str, shown: Callable[[float], str], sign: int = 1
    ) -> Iterator[Line]:
        """Yield each option's figure less the first's or, with a `sign` of -1, what it saves."""

        def cell_of(option: Outcome) -> Cell:
            if option is self.first or not {name} <= option.figures.keys() & self.first.figures:
                return Cell()
            if name == BILL and not self.comparison.has_one_currency:
                return Cell()
            if sign < 0 and self.comparison.gives_less(option):  # that is no saving
                return Cell()
            differences = self.comparison.differences(option, self.first, name)
            interval = None if differences is None else Interval.of(sign * differences)
            own, firsts = option.figures[name], self.first.figures[name]
            difference = sign * (
                shown.difference(own, firsts) if isinstance(shown, Rounding) else own - firsts
            )
            return Cell(shown(difference), span(interval, shown))

        return self.line(label, cell_of)


class _ClientTable(_Table):
    def lines(self) -> Iterator[Line]:
        period, currency, first = self.period, self.currency, self.first.letter
        yield from self.figure("Heat for each kWh bought (SPF)", "spf.system", factor)
        yield from self.figure("SPF for heating, before losses", "spf.space_heating", factor)
        yield from self.figure("SPF for hot water, before losses", "spf.hot_water", factor)
        yield from self.figure(f"Electricity {period}, kWh", "energy_kWh.electricity", rounded)
        if self.has_any("energy_kWh.fuel"):
            yield from self.figure(f"Fuel {period}, kWh", "energy_kWh.fuel", rounded)
        money = self.comparison.rounding
        yield from self.figure(f"Bill {period}, {currency}", BILL, money)
        yield from self.against_first(f"Saving against {first}, {currency}", BILL, money, -1)
        yield from self.line(f"Saving against a boiler, {currency}", self._saving_against_boiler)
        yield from self.line(f"Purchase, {currency}", _investment)
        yield from self.line(f"Pays back against {first} in", self._payback)
        yield from self.figure(f"CO₂ {period}, kg", "figures.CO2_kg", rounded)
        yield from self.line("Comfort and hot water", self._comfort)
        yield from self.line("Size of the heat pump", _size)

    def _saving_against_boiler(self, option: Outcome) -> Cell:
        if not has_boiler(option):
            return Cell()
        name, shown = "economics.annual_saving", self.comparison.rounding
        saving = shown.difference(option.bill + option.figures[name], option.bill)
        return Cell(shown(saving), span(option.interval(name), shown))

    def _payback(self, option: Outcome) -> Cell:
        appraisal = self.comparison.appraisal(option)
        if appraisal is None or appraisal["extra_investment"] == 0:
            return Cell()
        year = appraisal["payback_year"]
        if appraisal["extra_investment"] < 0:
            is_ahead = np.cumsum(appraisal["discounted_cash_flow"]) >= 0
            lead = "" if is_ahead.all() else f"but dearer in all after {years(is_ahead.sum())}"
            return Cell("cheaper to buy", lead)
        ends = span(self.comparison.payback_interval(option), lambda end: years(end).split()[0])
        return Cell("never" if year is None else years(year), ends)

    def _comfort(self, option: Outcome) -> Cell:
        if option.shortfalls:
            return Cell(f"{percent(max(option.shortfalls.values()))} short", is_flagged=True)
        if self.comparison.gives_less(option):
            return Cell(f"{self.comparison.other_rooms(option)} rooms", is_flagged=True)
        unmet = comfort.largest_unmet_share(option.row)
        return Cell("yes", f"{percent(unmet)} short" if unmet >= NOTABLE_SHARE else "")


class _EngineerTable(_Table):
    def lines(self) -> Iterator[Line]:
        results = [option.result for option in self.comparison.ran]
        yield Line("Seasonal performance factor", [])
        boundaries = {
            key: words for run in results for key, words in boundaries_of(run.spf).items()
        }
        for name, meaning in boundaries.items():
            yield from self._styled(f"{name.replace('_', ' ')}: {meaning}", f"spf.{name}", ".2f")
        yield from self._styled("Gain over its own baseline", "gain", "+z.1%")

        for title, flows in listed_flows(results).items():
            if flows := [flow for flow in flows if self.has_any(f"energy_kWh.{flow.name}")]:
                yield Line(f"{title}, kWh {self.period}", [])
            for flow in flows:
                yield from self._styled(flow.title, f"energy_kWh.{flow.name}", "z,.0f")

        yield Line(f"Cost, peaks and comfort, with sums {self.period}", [])
        figures = {key: each for run in results for key, each in listed_figures(run).items()}
        for key, (label, unit, style) in figures.items():
            unit = self.currency if key == "cost" else unit
            yield from self._styled(f"{label}, {unit}" if unit else label, f"figures.{key}", style)
        for name, label in _RUNNING.items():
            if self.has_any(name):
                yield from self._styled(label, name, ".1%" if "share" in name else ",.0f")

        if any(run.design.size for run in results):
            yield Line("At the design temperature", [])
        for name, label in _SIZES.items():
            yield from self._styled(label, f"design.size.{name}", "z.1f")
        if len(self.comparison.ran) > 1:
            yield from self._lines_against_first()
        yield from self._derived_lines()

    def _derived_lines(self) -> Iterator[Line]:
        derived = {option: option.result.design.derived for option in self.comparison.ran}
        labels = {each.key: each.label for values in derived.values() for each in values}

        def cell_of(key: str, option: Outcome) -> Cell:
            return next((Cell(each.value) for each in derived[option] if each.key == key), Cell())

        if labels:
            yield Line("Derived, as the plant file did not state them", [])
        for key, label in labels.items():
            yield from self.line(label, functools.partial(cell_of, key))

    def _lines_against_first(self) -> Iterator[Line]:
        yield Line(f"Against option {self.first.letter}", [])
        for label, name, style in (
            ("System SPF", "spf.system", "{:+z.2f}"),
            (f"Electricity, kWh {self.period}", "energy_kWh.electricity", "{:+z,.0f}"),
            (f"CO₂, kg {self.period}", "figures.CO2_kg", "{:+z,.0f}"),
            (f"Running cost, {self.currency} {self.period}", BILL, "{:+z,.0f}"),
        ):
            yield from self.against_first(label, name, style.format)
        yield from self._appraised("Investment", "extra_investment")
        yield from self._appraised("Net present value", "net_present_value")

    def _styled(self, label: str, name: str, style: str) -> Iterator[Line]:
        return self.figure(capital(label), name, lambda value: format(value, style))

    def _appraised(self, label: str, name: str) -> Iterator[Line]:
        def cell_of(option: Outcome) -> Cell:
            appraisal = self.comparison.appraisal(option)
            return Cell(f"{appraisal[name]:+z,.0f}") if appraisal else Cell()

        return self.line(f"{label}, {self.currency}", cell_of)


_RUNNING = {
    "run_hours": "running hours",
    "extrapolation_hours": "of which outside the machine’s data",
    "defrosts": "defrosts",
    "cold_hours": "hours with unmet heating",
    "unmet_shares.space_heating": "share of the heating unmet",
    "unmet_shares.hot_water": "share of the hot water unmet",
    "unmet_shares.cooling": "share of the cooling unmet",
    "backup_share": "share of the heat from the backup",
}
_SIZES = {
    "design_load_kW": "heat loss of the house, kW",
    "heat_kW": "most heat from the machine, kW",
    "bivalence_temperature_C": "bivalence temperature, °C",
}


def _investment(option: Outcome) -> Cell:
    return Cell() if option.investment is None else Cell(in_full(option.investment))


def _size(option: Outcome) -> Cell:
    size = option.result.design.size
    return Cell(size.verdict, is_flagged=size.verdict != "fits") if size else Cell()
