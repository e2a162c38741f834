"""Curves for EnergyPlus's `HeatPump:PlantLoop:EIR:Heating` and `:Cooling`.

EnergyPlus computes, with temperatures in degC:

    capacity = reference_capacity * capacity_curve(T_set_point, T_source)
    PLR      = min(load / capacity, 1)
    Q_flow   = PLR * capacity
    P_el     = Q_flow / reference_COP * EIR_curve(T_supply, T_source) * part_load_curve(PLR)

    EIR  the energy input ratio, which is electricity over heat [-]
    PLR  the part-load ratio [-]

One part-load curve serves all temperatures, which an inverter does not obey. So the two curves of
the EIR are fitted together to all speeds, by least squares on the EIR's logarithm. Below the least
speed the part-load curve is constant, which is cycling without losses.

Source: EnergyPlus's `PlantLoopHeatPumpEIR.cc`. A test checks these equations against release 25.2.
"""

from dataclasses import dataclass

import numpy as np

from fmu_src.hosts.tables.accuracy import Prediction, heat_and_electricity
from fmu_src.hosts.tables.conditions import Array
from fmu_src.hosts.tables.full_load import FullLoad
from fmu_src.hosts.tables.interpolation import interpolate
from fmu_src.hosts.tables.samples import Samples
from heatpump_component.core.schema.units import ZERO_CELSIUS

_PART_LOAD_NODES = 7


@dataclass(frozen=True)
class Lookup:
    """A `Table:Lookup` that interpolates linearly, and is constant beyond its axes."""

    axes: tuple[Array, ...]
    values: Array

    def __call__(self, *x: Array) -> Array:
        return interpolate(self.axes, self.values, _within(self.axes, x))


@dataclass(frozen=True)
class Polynomial:
    """A `Curve:Cubic` of one variable, or a `Curve:Biquadratic` of two."""

    axes: tuple[Array, ...]
    """EnergyPlus holds each variable between the ends of its axis."""
    coefficients: Array
    output_range: tuple[float, float]

    def __call__(self, *x: Array) -> Array:
        return np.clip(_terms(*_within(self.axes, x)) @ self.coefficients, *self.output_range)


Curve = Lookup | Polynomial


@dataclass(frozen=True, kw_only=True)
class EirCurves:
    table: FullLoad
    reference_capacity: float
    reference_COP: float
    capacity: Curve
    EIR: Curve
    part_load: Curve

    def operate(
        self, load: Array, T_set_point: Array, T_supply: Array, T_source: Array
    ) -> tuple[Array, Array]:
        """Return heat and electricity, within the source's limits. Temperatures are in degC."""
        capacity = self.reference_capacity * self.capacity(T_set_point, T_source)
        PLR = np.minimum(load / capacity, 1)
        EIR = self.EIR(T_supply, T_source) * self.part_load(PLR) / self.reference_COP
        return PLR * capacity, PLR * capacity * EIR

    def predict(self, points: Samples, asked: Array) -> Prediction:
        """EnergyPlus stops at the limits of the source, and at no limit of the supply."""
        T_supply, T_source = points.T_sink - ZERO_CELSIUS, points.T_source - ZERO_CELSIUS
        heat, power = self.operate(asked, T_supply, T_supply, T_source)
        coldest, warmest = self.table.T_source[[0, -1]]
        runs = (coldest <= points.T_source) & (points.T_source <= warmest)
        return Prediction(runs, heat_and_electricity(points, heat, power))


def lookup_curves(table: FullLoad) -> EirCurves:
    """Return tables, each of which is 1 at the nominal point and full load."""
    axes = table.T_sink - ZERO_CELSIUS, table.T_source - ZERO_CELSIUS
    part_load = _part_load_table(table)
    EIR = table.mean_over_speeds(table.EIR / part_load(np.nan_to_num(table.part_load_ratio)))
    return EirCurves(
        table=table,
        reference_capacity=table.capacity[table.nominal],
        reference_COP=1 / EIR[table.nominal],
        capacity=Lookup(axes, table.capacity / table.capacity[table.nominal]),
        EIR=Lookup(axes, EIR / EIR[table.nominal]),
        part_load=part_load,
    )


def polynomial_curves(tables: EirCurves) -> EirCurves:
    """Return the polynomials that come nearest to the tables where the machine runs."""
    runs = tables.table.runs
    return EirCurves(
        table=tables.table,
        reference_capacity=tables.reference_capacity,
        reference_COP=tables.reference_COP,
        capacity=_polynomial(tables.capacity, runs),
        EIR=_polynomial(tables.EIR, runs),
        part_load=_polynomial(tables.part_load, ...),
    )


def _part_load_table(table: FullLoad) -> Lookup:
    """Fit log(EIR) = a term for each pair of temperatures + a broken line over the PLR."""
    PLR, log_EIR = table.part_load_ratio[table.runs], np.log(table.EIR[table.runs])
    is_known = ~np.isnan(PLR)
    below_full_load = PLR[PLR < 1]
    if not below_full_load.size:
        return Lookup((np.array([0.0, 1.0]),), np.ones(2))
    # Quantiles give each piece of the line as many points as any other, and each node some.
    shares = np.linspace(0, 1, _PART_LOAD_NODES)[:-1]
    quantiles = np.quantile(below_full_load, shares, method="nearest")
    nodes = np.unique(np.append(quantiles.round(2), 1.0))
    weights = np.stack([np.interp(PLR, nodes, unit) for unit in np.eye(len(nodes))], axis=-1)

    def without_temperature_terms(values: Array) -> Array:
        return (values - np.nanmean(values, axis=1, keepdims=True))[is_known]

    # The last node is left out, which fixes the curve at 1 for full load.
    logarithms = np.linalg.lstsq(
        without_temperature_terms(weights[..., :-1]), without_temperature_terms(log_EIR)
    )[0]
    return Lookup((nodes,), np.exp(np.append(logarithms, 0.0)))


def _polynomial(curve: Curve, where: Array) -> Polynomial:
    """Fit by least squares on the relative error, and keep the output within the curve's own."""
    x = [values[where] for values in np.meshgrid(*curve.axes, indexing="ij")]
    wanted = curve(*x)
    coefficients = np.linalg.lstsq(_terms(*x) / wanted[:, np.newaxis], np.ones_like(wanted))[0]
    return Polynomial(curve.axes, coefficients, (wanted.min(), wanted.max()))


def _terms(x: Array, y: Array | None = None) -> Array:
    """Return the powers of the variables, in the order of EnergyPlus's coefficients."""
    terms = (x**0, x, x**2, x**3) if y is None else (x**0, x, x**2, y, y**2, x * y)
    return np.stack(np.broadcast_arrays(*terms), axis=-1)


def _within(axes: tuple[Array, ...], x: tuple[Array, ...]) -> list[Array]:
    return [np.clip(values, axis[0], axis[-1]) for axis, values in zip(axes, x, strict=True)]
