"""The section `[calibration]`: where a fitted machine comes from, and how far it can be trusted.

Only `field_allowance` enters the machine's equations, in `stepping.metering`. The ranges decide
which running time counts as extrapolated, and the rest gives the cautions that go with every
result. The section also tells `standard_points` that the rated flow is only an assumption.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from heatpump_component.core.errors import InputError
from heatpump_component.core.rules import Rule
from heatpump_component.core.schema.declarations import choice, quantity, section, temperature
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Condition, Real, all_of, negate
from heatpump_component.cycle.circuit import Circuit
from heatpump_component.cycle.limits import Limit, in_celsius
from heatpump_component.properties import refrigerant

POOR_ERROR = 0.05
"""A fit is poor if its mean error in heat or in COP is larger; our choice."""

OF_A_LOG = "the log "
"""How the `source` of a calibration on a monitoring log begins."""

OPTIONAL_PARTS = "desuperheater", "subcooler", "suction_exchanger"

# How far beyond its data a point may lie and still count as covered; our choices.
_TEMPERATURE_MARGIN = 2.0  # K
_SPEED_MARGIN = 1.05  # a factor
_FAR_SLOWER = 1.5  # a factor

_LONGEST_TEXT = 2000  # characters


def _error(about: str) -> Any:
    return quantity(low=0, high=100, default=0.0, structural=True, about=about)


@dataclass(frozen=True, kw_only=True)
class Covered:
    """The range of the data in one mode."""

    T_source: tuple[Real, ...] = temperature(
        celsius=(-60, 150), about="Lowest and highest inlet of the evaporator in the fitted data"
    )
    T_supply: tuple[Real, ...] = temperature(
        celsius=(-60, 150), about="Lowest and highest outlet of the condenser in the fitted data"
    )
    speed: tuple[Real, ...] = quantity(
        low=0, high=3, about="Lowest and highest speed of the compressor in the fitted data"
    )

    def holds(self, T_source: Real, T_supply: Real, speed: Real) -> Condition:
        def near(T: Real, ends: tuple[Real, ...]) -> Condition:
            return all_of(ends[0] - _TEMPERATURE_MARGIN <= T, T <= ends[1] + _TEMPERATURE_MARGIN)

        return all_of(
            near(T_source, self.T_source),
            near(T_supply, self.T_supply),
            self.speed[0] / _SPEED_MARGIN <= speed,
            speed <= self.speed[1] * _SPEED_MARGIN,
        )

    def __str__(self) -> str:
        def span(low: float, high: float) -> str:
            ends = dict.fromkeys(f"{round(x, 2):zg}" for x in (low, high))
            return " to ".join(ends)

        source, supply = (
            span(*(round(T - ZERO_CELSIUS) for T in ends))
            for ends in (self.T_source, self.T_supply)
        )
        return f"source {source} degC, supply {supply} degC and speed {span(*self.speed)}"


@dataclass(frozen=True, kw_only=True)
class Calibration:
    source: str = choice(default="", about="The data to which the machine was fitted")
    heat_error: float = _error("Mean size of the relative error in heat, on the fitted points")
    COP_error: float = _error(
        "Mean size of the relative error in COP, on the fitted points or on a log's days"
    )
    field_allowance: Real = quantity(
        low=0,
        high=1,
        default=0.0,
        about="Share by which the running machine takes more electricity in a building than in a "
        "laboratory, for no more heat; rating points and the SCOP are without it",
    )
    doubts: str = choice(
        default="", about="What the fit found wrong with the machine; each result repeats it"
    )
    unfixed: str = choice(
        default="",
        about="The keys that the data could not fix and that rest on usual values, with commas",
    )
    refrigerant: str = choice(
        default="", about="The refrigerant of the fitted machine; any other gets a caution"
    )
    parts: str = choice(
        default="",
        about="Those of desuperheater, subcooler and suction_exchanger that the fitted machine "
        "had, with commas; any other gets a caution",
    )
    heating: Covered | None = section(default=None, about="The range of the data for heating")
    cooling: Covered | None = section(default=None, about="The range of the data for cooling")

    @property
    def is_of_a_fit(self) -> bool:
        """False if the section only gives a `field_allowance` to a machine that was not fitted."""
        return bool(self.source or self.heating or self.cooling)

    def numbers_only(self) -> "Calibration":
        """Return what a kernel needs, so that machines of any origin share their kernels."""
        return Calibration(
            field_allowance=self.field_allowance, heating=self.heating, cooling=self.cooling
        )

    @property
    def summary(self) -> str:
        """One sentence on the source and the errors."""
        if self.source.startswith(OF_A_LOG):
            error = f"{self.COP_error:.1%}"
            return f"Fitted to {self.source}, with a mean error of {error} in a day's electricity."
        return (
            f"Fitted to {self.source or 'data'}, with mean errors of {self.heat_error:.1%} in "
            f"heat and {self.COP_error:.1%} in COP."
        )

    @property
    def allowance_in_words(self) -> str:
        return (
            f"While it runs, the machine takes {self.field_allowance:.1%} more electricity than at "
            "a rating point (calibration.field_allowance)."
        )

    @property
    def covered(self) -> str:
        """The range of the data, in words."""
        return "; ".join(f"{mode} with {ends}" for mode, ends in self._modes().items()) or "none"

    def limit(self, T_source: Real, T_supply: Real, speed: Real, is_cooling: bool) -> Limit:
        """Return the limit at which the data end. The machine runs on beyond it."""
        covered = self.cooling if is_cooling else self.heating

        def reason() -> str:
            if covered is None:
                return f"the calibration has no data for {'cooling' if is_cooling else 'heating'}"
            return (
                f"source {in_celsius(T_source)}, supply {in_celsius(T_supply)} and speed "
                f"{speed:.2f} are outside the calibration's range ({covered})"
            )

        is_beyond = negate(covered.holds(T_source, T_supply, speed)) if covered else True
        return Limit(name="calibration's range", is_met=is_beyond, reason=reason)

    def poor_fit(self) -> Iterator[str]:
        """Yield the reasons to doubt every result of the machine."""
        if max(self.heat_error, self.COP_error) > POOR_ERROR:
            yield f"The machine is a poor fit, so its results are rough. {self.summary}"
        if self.doubts:
            yield f"The machine's fit is doubtful: {self.doubts}"

    def assumed_one_speed(self, speed_range: tuple[Real, ...] | None) -> Iterator[str]:
        """Yield a caution if the machine has one speed, but the real unit may have many."""
        if not speed_range and "compressor.speed_range" in names_in(self.unfixed):
            yield (
                "The machine has one speed, because its table states none and one explains it. If "
                "the unit is an inverter, its part load and its SCOP are wrong: fit its "
                "certificate too. If it is not, fit it with --set compressor.speed_range=none."
            )

    def without_part_load(self, speed_range: tuple[Real, ...] | None) -> Iterator[str]:
        """Yield a caution if the machine can run far slower than in any of its data."""
        if not (speed_range and self.heating):
            return
        if (slowest := self.heating.speed[0]) > _FAR_SLOWER * speed_range[0]:
            yield (
                f"The machine's data have no small loads: they cover speeds from {slowest:.2f}, "
                f"and it goes down to {speed_range[0]:.2f}. Its efficiency there rests on priors, "
                "so its SCOP is rough. An inverter's certificate has such loads, and can be "
                "fitted too."
            )

    def what_ifs(self, circuit: Circuit) -> Iterator[str]:
        """Yield a caution for each way in which a circuit is not the one that was fitted."""
        fitted_parts = names_in(self.parts)
        added = [x for x in OPTIONAL_PARTS if getattr(circuit, x) and x not in fitted_parts]
        if added:
            yield (
                f"The machine was fitted without a {' or a '.join(added)}. Its data say little of "
                "the hot gas and the liquid, so what such a part gives rests on priors: usual "
                "values of the shell's loss, the discharge temperature and the exchangers."
            )
        if self.refrigerant and not _is_same_fluid(self.refrigerant, circuit.refrigerant):
            yield (
                f"The machine was fitted with {self.refrigerant}. Its results with "
                f"{circuit.refrigerant} rest on priors, and on a compressor that is as efficient."
            )

    def check(self) -> None:
        for key in ("source", "doubts", "unfixed", "refrigerant", "parts"):
            text = getattr(self, key)
            if len(text) > _LONGEST_TEXT or not text.isprintable():
                raise InputError(
                    f"calibration.{key} is not one line of up to {_LONGEST_TEXT} printable "
                    "characters; shorten it"
                )
        for mode, covered in self._modes().items():
            for key, ends in vars(covered).items():
                if len(ends) != 2:
                    raise InputError(f"calibration.{mode}.{key} is not [lowest, highest]")

    def rules(self) -> Iterator[Rule]:
        for mode, covered in self._modes().items():
            for key, (lowest, highest) in vars(covered).items():
                yield Rule(lowest <= highest, f"calibration.{mode}.{key} is not [lowest, highest]")

    def _modes(self) -> dict[str, Covered]:
        modes = {"heating": self.heating, "cooling": self.cooling}
        return {mode: covered for mode, covered in modes.items() if covered}


def one_line(text: str, longest: int = _LONGEST_TEXT) -> str:
    """Return a text, such as one with a user's file names in it, as a machine file can hold it.

    >>> one_line("two\\n lines", longest=8)
    'two line'
    """
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:longest]


def names_in(text: str) -> list[str]:
    """Split a list of names at its commas."""
    return [name.strip() for name in text.split(",") if name.strip()]


def _is_same_fluid(one: str, other: str) -> bool:
    """A fluid may have several names, such as R290 and propane."""
    try:
        return one == other or refrigerant(one).name == refrigerant(other).name
    except InputError:
        return False
