"""The machines among which a fit chooses: from the numbers in `priors` to the keys of a file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.schema.records import numbers, positions, rebuild
from heatpump_component.core.schema.units import HOUR
from heatpump_component.fitting.data_sheet import DataSheet
from heatpump_component.fitting.efficiency_curves import TERM_COUNT, RatioCurve, speed_polynomial
from heatpump_component.fitting.fitter import Array, without_negligible
from heatpump_component.fitting.priors import Usual
from heatpump_component.machine import Machine
from heatpump_component.properties.moist_air import AIR

_ISENTROPIC = "compressor.isentropic_efficiency"
_RATIO_RANGE = "compressor.pressure_ratio_range"
_AIR_FLOW = "evaporator.m_flow_rated"

_MOST_VOLUMETRIC_LOSS = 0.7  # at the highest pressure ratio
_FROST_PER_WATT = 0.2e-3  # kg, per watt from the source; a defrost about every hour at 2 degC
_RATIO_HEADROOM = 1.2  # the end of the efficiency's curve over the highest ratio in the data


@dataclass(frozen=True, kw_only=True)
class _CurveSpan:
    """Where the efficiency's curve starts, how far it reaches at least, and its size."""

    lowest_ratio: float
    highest_ratio: float
    coefficient_count: int


# The spans seldom depend on the data. So a term means the same in all machines, and can be learnt.
_AIR_SPAN = _CurveSpan(lowest_ratio=1.2, highest_ratio=16, coefficient_count=8)
_LIQUID_SPAN = _CurveSpan(lowest_ratio=1.5, highest_ratio=7, coefficient_count=5)


@dataclass(frozen=True)
class _FittedKey:
    """A key of the machine file, and how its value follows from some of the fitted numbers."""

    names: tuple[str, ...]
    """The first says most about the key: for a curve, its level."""
    value: Callable[..., Any]


class MachineFamily:
    """The machines that differ from a data sheet's base only in the numbers that are fitted."""

    def __init__(self, sheet: DataSheet, usual: Mapping[str, Usual]) -> None:
        self.base = base = _prepared_base(sheet)
        self._positions = positions(base)
        self._base_numbers = np.array(numbers(base), dtype=float)
        states_flow = any("evaporator.m_flow" in point.values for point in sheet.points)
        self._keys = {
            key: fitted
            for key, fitted in _fitted_keys(sheet, base).items()
            if self._position(key) is not None
            and not (sheet.evidence.sets(key) or (key == _AIR_FLOW and states_flow))
        }

        _, highest_ratio = base.compressor.pressure_ratio_range
        slope = usual[
            "volumetric_slope" if base.compressor.leakage is None else "slope_with_leakage"
        ]
        steepest = _MOST_VOLUMETRIC_LOSS / highest_ratio
        slope = replace(slope, centre=min(slope.centre, steepest / 2), highest=steepest)
        usual = {**usual, "volumetric_slope": slope}
        names = dict.fromkeys(name for fitted in self._keys.values() for name in fitted.names)
        self.priors = [usual[name].prior(name) for name in names]

    @property
    def leading_numbers(self) -> dict[str, str]:
        """For each fitted key, the name of the number that says most about it."""
        return {key: fitted.names[0] for key, fitted in self._keys.items() if fitted.names}

    def numbers(self, values: Array) -> Array:
        """Return all numbers of the machine that has these values, one for each prior."""
        value_of = {prior.name: value for prior, value in zip(self.priors, values, strict=True)}
        found = self._base_numbers.copy()
        for key, fitted in self._keys.items():
            items = np.atleast_1d(fitted.value(*(value_of[name] for name in fitted.names)))
            first = self._position(key) or 0
            found[first : first + len(items)] = items
        return found

    def machine(self, values: Array) -> Machine:
        """Return the machine that has these values, one for each prior."""
        return rebuild(self.base, self.numbers(without_negligible(values, self.priors)).tolist())

    def _position(self, key: str) -> int | None:
        return self._positions.get(key, self._positions.get(f"{key}[0]"))


def _fitted_keys(sheet: DataSheet, base: Machine) -> dict[str, _FittedKey]:
    """Return how each key would be fitted, whether or not this machine has it.

    The priors hold for the nominal row, and a machine's keys for a speed of 1.
    """
    heat, source_heat = sheet.heat[sheet.nominal], sheet.source_heat
    speed = sheet.speeds[sheet.nominal]
    swept_volume = sheet.displacement(sheet.nominal) / speed
    lowest, highest = base.compressor.pressure_ratio_range
    curve = RatioCurve(lowest, highest, len(base.compressor.isentropic_efficiency or (0,)))

    def key(*names: str, value: Callable[..., Any] = lambda x: x) -> _FittedKey:
        return _FittedKey(names, value)

    keys = {
        "compressor.swept_volume": key("displacement", value=lambda x: x * swept_volume),
        "compressor.volumetric_efficiency": key("volumetric_slope", value=lambda s: [1, -s]),
        _ISENTROPIC: key(
            *(f"efficiency_{k}" for k in range(TERM_COUNT)), value=lambda *c: curve.polynomial(c)
        ),
        "compressor.speed_efficiency": key(
            "speed_penalty", "best_speed", value=lambda b, best: speed_polynomial(best, b, speed)
        ),
        "compressor.leakage": key("leakage", value=lambda x: x * speed),
        "compressor.heat_loss_fraction": key(
            "inverter_shell_loss" if sheet.is_inverter else "shell_loss"
        ),
        "compressor.drive_loss": key("drive_loss", value=lambda share: share * heat),
        "compressor.friction_loss": key("friction_loss", value=lambda x: x * heat / speed**2),
        "evaporator.UA": key("evaporator_difference", value=lambda dT: source_heat / dT),
        "condenser.UA": key("condenser_difference", value=lambda dT: heat / dT),
        "desuperheater.UA": key("desuperheater_difference", value=lambda dT: heat / dT),
        "subcooler.UA": key("subcooler_difference", value=lambda dT: heat / dT),
    }
    if sheet.is_inverter:
        keys["condenser.UA_loss"] = key("casing_loss", value=lambda share: share * heat)
    if base.has_air_source:
        keys |= {
            _AIR_FLOW: key("air_cooling", value=lambda dT: source_heat / (AIR.cp * dT)),
            "evaporator.fan_power": key("fan_power", value=lambda share: share * heat),
            "evaporator.fan_speed_exponent": key("fan_exponent"),
            "frost.limit": key(value=lambda: max(_FROST_PER_WATT * source_heat, 0.01)),
            "frost.blocking": key("frost_blocking"),
            "frost.defrost_efficiency": key("defrost_efficiency"),
            "frost.timer_interval": key("defrost_interval", value=lambda hours: hours * HOUR),
            "superheat": key("superheat"),
            "subcooling": key("subcooling"),
            "min_pressure_ratio": key("least_ratio"),
        }
    return keys


def _prepared_base(sheet: DataSheet) -> Machine:
    """Return the base with its rated flows, and with room for the efficiency's polynomial."""
    base, evidence = sheet.base, sheet.evidence
    span = _AIR_SPAN if base.has_air_source else _LIQUID_SPAN
    compressor = base.compressor
    if compressor.isentropic_efficiency and not evidence.sets(_ISENTROPIC):
        compressor = replace(compressor, isentropic_efficiency=(0.0,) * span.coefficient_count)
        if not evidence.sets(_RATIO_RANGE):
            needed = float(np.ceil(_RATIO_HEADROOM * sheet.highest_pressure_ratio()))
            ratios = span.lowest_ratio, max(span.highest_ratio, needed)
            compressor = replace(compressor, pressure_ratio_range=ratios)
    exchangers = {
        port: replace(getattr(base, port), m_flow_rated=flow)
        for port, flow in sheet.rated_flows.items()
        if not evidence.sets(f"{port}.m_flow_rated")
    }
    # While the speeds are sought, nothing may limit them. A kernel that cannot cool is smaller.
    compressor = replace(compressor, speed_range=None, speed_limit=None)
    cools = bool(sheet.is_cooling.any())
    return replace(base, compressor=compressor, reversible=cools, **exchangers)
