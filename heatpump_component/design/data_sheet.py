"""A data sheet: its conditions, and the family of machines that might explain it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from heatpump_component.core.documents import apply_settings, build_record
from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.records import numbers, positions, rebuild
from heatpump_component.core.units import ZERO_CELSIUS
from heatpump_component.design.points import (
    Point,
    check_point,
    nominal_source,
    source_drop,
    standard_humidity,
    standard_rise,
)
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs, Stream
from heatpump_component.properties import liquid, refrigerant

SOURCES = {"brine": "MEG-30%", "water": "water", "air": "air"}

_HEAT, _POWER = "condenser.Q_flow", "P_el"
_LOWEST_RATIO = 1.5
_APPROACH = 5.0  # K between a stream and its dew point, to estimate pressures before the fit
_BEST = 0.92  # isentropic efficiency
_SHAPE_WIDTHS = 0.5, 0.4, 0.17, 0.1, 0.07  # of the log odds of that, by order of the curve


@dataclass(frozen=True)
class Prior:
    """An unknown is `centre + width * z`, or `centre * exp(width * z)` if it is a scale."""

    key: str
    centre: float
    width: float
    is_scale: bool = False
    z_range: tuple[float, float] = (-6, 6)

    def value(self, z: float) -> float:
        return float(
            self.centre * np.exp(self.width * z) if self.is_scale else self.centre + self.width * z
        )


class DataSheet:
    """`settings` state what is known of the machine; a key among them is not fitted."""

    def __init__(
        self, points: Sequence[Point], fluid: str, source: str, settings: Mapping[str, Any]
    ) -> None:
        if source not in SOURCES:
            raise InputError(f"source is {quoted(source)}; expected one of {', '.join(SOURCES)}")
        self.points = points
        self.heat_and_power = np.array([_heat_and_power(point) for point in points])
        COP = self.heat_and_power[:, 0] / self.heat_and_power[:, 1]
        sizes = self.heat_and_power / np.median(self.heat_and_power, axis=0)
        self.impossible = (COP < 1) | (COP > 30) | (np.abs(np.log10(sizes)) > 1.5).any(axis=1)
        if self.impossible.mean() > 0.5:
            raise points[self.impossible.argmax()].refusal(
                f"heat over power is {np.median(COP):.3g} in most rows; check the columns' units"
            )

        document: dict[str, Any] = {
            "refrigerant": fluid,
            "compressor": {
                "swept_volume": 1,
                "volumetric_efficiency": [1, -0.03],
                "isentropic_efficiency": [0.6],
            },
            "evaporator": {"UA": 1, "fluid": SOURCES[source]},
            "condenser": {"UA": 1},
        }
        apply_settings(document, settings)
        (base := build_record(Machine, document)).check()
        self._base = self._with_conditions(base, settings)
        self.priors = [prior for prior in self._priors() if prior.key not in settings]
        self.bounds = np.transpose([prior.z_range for prior in self.priors])

    def machine(self, z: Any) -> Machine:
        return rebuild(self._base, self.numbers(z).tolist())

    def numbers(self, z: Any) -> Any:
        """Return the numbers of the machine that these unknowns describe."""
        values, shape = self._numbers.copy(), []
        for prior, value in zip(self.priors, z, strict=True):
            if prior.key == "compressor.isentropic_efficiency":
                shape.append(prior.value(value))
            elif prior.key == "compressor.volumetric_efficiency":
                values[self._places[f"{prior.key}[1]"]] = -prior.value(value)
            else:
                values[self._places[prior.key]] = prior.value(value)
        if shape:
            first = self._places["compressor.isentropic_efficiency[0]"]
            odds = self._usual_odds * np.exp(self._shapes @ shape)
            values[first : first + len(shape)] = self._to_polynomial @ (_BEST * odds / (1 + odds))
        return values

    def _with_conditions(self, base: Machine, settings: Mapping[str, Any]) -> Machine:
        """Set the flows, and with them `inputs`: each row's inlet follows from its own heat."""

        def column(name: str, default: Any = np.nan) -> Any:
            given = np.array([point.values.get(name, np.nan) for point in self.points])
            return np.where(np.isnan(given), default, given)

        T_source, T_out = (
            column("evaporator.T_in"),
            column("condenser.T_out", column("condenser.T_in") + 5),
        )
        distance = np.hypot(
            T_source - nominal_source(base)["evaporator.T_in"], T_out - ZERO_CELSIUS - 35
        )
        if distance.min() > 8:  # the table is far from the standard's point: take a middling row
            distance = np.abs(
                np.log(self.heat_and_power[:, 0] / np.median(self.heat_and_power[:, 0]))
            )
        self._nominal = row = int(np.argmin(distance + 1e3 * self.impossible))
        heat, power = self.heat_and_power[row]
        source, sink = liquid(base.evaporator.fluid), liquid(base.condenser.fluid)
        T_source_out = T_source[row] - source_drop(base)
        standard = {
            "evaporator": (heat - power) / (source.h(T_source[row]) - source.h(T_source_out)),
            "condenser": heat / (sink.cp * standard_rise(T_out[row])),
        }
        flows, exchangers = {}, {}
        for port, flow in standard.items():
            exchanger = getattr(base, port)
            flows[port] = column(f"{port}.m_flow", exchanger.m_flow_rated or float(f"{flow:.4g}"))
            exchangers[port] = replace(exchanger, m_flow_rated=float(flows[port][row]))
        heats = np.where(self.impossible, heat, self.heat_and_power[:, 0])
        T_in = column("condenser.T_in", T_out - heats / (flows["condenser"] * sink.cp))
        self.inputs = Inputs(
            speed=column("speed", 1.0),
            evaporator=Stream(
                T_source,
                flows["evaporator"],
                column("evaporator.X_in", [standard_humidity(T) for T in T_source]),
            ),
            condenser=Stream(T_in, flows["condenser"]),
        )

        fluid = refrigerant(base.refrigerant)
        if T_out.max() > fluid.range.T_dew_max:
            raise self.points[T_out.argmax()].refusal(
                f"the water is hotter than {base.refrigerant} can condense, "
                f"{fluid.range.T_dew_max - ZERO_CELSIUS:.0f} degC"
            )
        self._lows = np.clip(
            T_source - source_drop(base) - _APPROACH, fluid.range.T_dew_min, fluid.range.T_dew_max
        )
        ratios = [
            fluid.saturation(D).p / fluid.saturation(S).p
            for S, D in zip(self._lows, T_out, strict=True)
        ]
        compressor = base.compressor
        if "compressor.isentropic_efficiency" not in settings:
            ends = _LOWEST_RATIO, float(np.ceil(max(7, 1.2 * max(ratios))))
            coefficients = (0.0,) * len(_SHAPE_WIDTHS)
            compressor = replace(
                compressor, isentropic_efficiency=coefficients, pressure_ratio_range=ends
            )
        return replace(base, compressor=compressor, **exchangers)

    def _priors(self) -> list[Prior]:
        base, (heat, power) = self._base, self.heat_and_power[self._nominal]
        self._numbers, self._places = np.array(numbers(base), dtype=float), positions(base)

        # The efficiency is that of a usual scroll, corrected smoothly in the log of the ratio.
        lowest, highest = base.compressor.pressure_ratio_range
        x = np.cos(np.linspace(0, np.pi, 40))
        ratios = np.sqrt(lowest * highest) * (highest / lowest) ** (x / 2)
        usual = 0.7 * np.exp(-0.25 * np.log(ratios / 3.2) ** 2)
        self._usual_odds = usual / (_BEST - usual)
        self._shapes = np.polynomial.chebyshev.chebvander(x, len(_SHAPE_WIDTHS) - 1)
        self._to_polynomial = np.linalg.pinv(np.vander(ratios, len(_SHAPE_WIDTHS), increasing=True))

        fluid = refrigerant(base.refrigerant)
        gas = fluid.superheated(fluid.saturation(self._lows[self._nominal]), base.superheat)
        m_flow = (heat - power) / (gas.h - fluid.saturation(ZERO_CELSIUS + 35).h_bubble)
        speed = np.broadcast_to(self.inputs.speed, len(self.points))[self._nominal]
        return [
            Prior(
                "compressor.swept_volume", m_flow / gas.density / 0.9 / speed, 0.5, is_scale=True
            ),
            Prior(
                "compressor.volumetric_efficiency",
                0.02,
                0.02,
                z_range=(-1, 0.7 / highest / 0.02 - 1),
            ),
            *(
                Prior("compressor.isentropic_efficiency", 0, w, z_range=(-4, 4))
                for w in _SHAPE_WIDTHS
            ),
            Prior("compressor.heat_loss_fraction", 0.05, 0.04, z_range=(-1.25, 6)),
            Prior(
                "evaporator.UA",
                (heat - power) / (source_drop(base) + 1),
                0.5,
                is_scale=True,
                z_range=(-4, 4),
            ),
            Prior("condenser.UA", heat / 4, 0.5, is_scale=True, z_range=(-4, 4)),
        ]


def _heat_and_power(point: Point) -> tuple[float, float]:
    """Any two of heat, power and COP will do."""
    check_point(point)
    heat, power, COP = (point.values.get(name, np.nan) for name in (_HEAT, _POWER, "COP"))
    if COP > 0:
        heat, power = np.where(np.isnan([heat, power]), [COP * power, heat / COP], [heat, power])
    if not (heat > 0 and power > 0 and point.values.get("speed", 1) > 0):
        raise point.refusal(f"expected two of {_HEAT}, {_POWER} and COP, and a speed, above zero")
    return heat, power
