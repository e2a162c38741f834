"""Published points, completed to the conditions under which they were measured.

A table seldom states its flows. We then take those of EN 14511 at the *nominal row*, and keep them
in all rows as a laboratory does:

    m_flow_source = (heat - power) / (h(T_source) - h(T_source - the standard's change))
    m_flow_sink = heat / (cp * the standard's rise)

Each row's own heat then gives whichever of its inlet and outlet it does not state. If it states
both, the heat gives its flow instead:

    heat = m_flow_sink * cp * (T_out - T_in)

    m_flow_...   mass flows of the source's fluid and of the heated water [kg/s]
    T_source     temperature of the entering source [K], and h(T) its enthalpy [J/kg]
    T_in, T_out  the water as it enters and leaves the condenser [K]
    cp           specific heat capacity of water [J/(kg K)]

For a machine of one speed with a liquid source, the nominal row is the one nearest to the
standard's point. For any other it is the row with the most heat from a cold source, where an
inverter runs near its greatest speed.

Source: plain energy balances, with the conditions in `standard_points.en14511`. The thresholds
for impossible rows are our own.
Range: machines that heat or cool water. Heat is in W at the condenser, and power is electric, in W.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from heatpump_component.core.schema.records import by_name
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting.base_machine import base_machine
from heatpump_component.fitting.evidence import Evidence, Speed, is_slip, rounded_flow
from heatpump_component.fitting.fitter import Array
from heatpump_component.fitting.response import COLUMN
from heatpump_component.ports import Inputs, Stream
from heatpump_component.properties import refrigerant, secondary_fluid
from heatpump_component.standard_points.en14511 import (
    NOMINAL_OUTDOOR_CELSIUS,
    NOMINAL_OUTLET_CELSIUS,
    NOMINAL_RISE,
    source_of,
    standard_humidity,
    standard_rise,
)
from heatpump_component.standard_points.inputs import heat_direction, stated_inputs
from heatpump_component.standard_points.point import Point, column

HEAT = "condenser.Q_flow"
SIZE_KEYS = "compressor.swept_volume", "compressor.pistons", "compressor.map"
_SPEED_RANGE = "compressor.speed_range"

# A row beyond these limits is impossible: most likely it has a wrong unit or decimal point.
_LEAST_COP = 1
_MOST_COP = 30
_MOST_DECADES = 1.5  # between a row's heat or power and the table's median

_NEAR_NOMINAL = 8  # K from the standard's point, within which a row may stand for it; our choice
_COLD_AIR = ZERO_CELSIUS + 2.5  # K; up to here an inverter is hardly slowed down; our estimate
_APPROACH = 5.0  # K from the source's outlet to the evaporating dew point; our estimate
_T_NOMINAL_LIQUID = ZERO_CELSIUS + 35  # K
_USUAL_VOLUMETRIC_EFFICIENCY = 0.9


class DataSheet:
    """The rows of the evidence as arrays, with one value for each row, in SI units."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.points = points = evidence.points
        self.is_cooling = np.array([_is_cooling(point) for point in points])
        self.results = np.array([_stated_results(point) for point in points])
        """With the columns of `response.Results`, and NaN for what a row does not give."""
        self.heat, self.COP = self.results[:, COLUMN["heat"]], self.results[:, COLUMN["COP"]]
        # Only the size of the machine depends on this, so unstated small heats may be left out.
        self.power = np.where(np.isnan(self.COP), 0, self.heat / self.COP)
        stated_power = self.results[:, COLUMN["power"]]
        self.power = np.where(np.isnan(stated_power), self.power, stated_power)
        self.is_inferred = np.array([row.speed is not Speed.STATED for row in evidence.rows])
        self.is_impossible = self._impossible_rows()

        self._stated_speeds = column(points, "speed", 1.0)
        self.is_inverter = bool(self.is_inferred.any() or np.ptp(self._stated_speeds) > 0)

        self.T_source = column(points, "evaporator.T_in")
        self.T_out = column(
            points, "condenser.T_out", column(points, "condenser.T_in") + NOMINAL_RISE
        )
        self.base = base_machine(evidence, self.is_inverter, bool(self.is_cooling.any()))
        """The machine with what is known of it, and placeholders for what the fit will find."""
        self._refuse_water_that_is_too_hot()
        self.nominal = self._nominal_row()
        self.speeds: Any = self._first_speeds()
        """As the rows state them, or else a first estimate."""
        self.inputs = self._inputs()
        water = self.inputs.condenser
        self.T_out = water.T_in + self._heat_to_water() / (water.m_flow * self._cp)

    @property
    def knows_size(self) -> bool:
        """Whether the compressor's size is given, which then fixes the scale of the speeds."""
        return self.evidence.sets(*SIZE_KEYS)

    @property
    def is_one_speed_assumed(self) -> bool:
        """Most air units are inverters, and a short table of one may look like a single speed."""
        is_silent = all(
            row.is_silent_on_speed and not row.is_certified for row in self.evidence.rows
        )
        return is_silent and self.base.has_air_source and not self.evidence.sets(_SPEED_RANGE)

    @property
    def rated_flows(self) -> dict[str, float]:
        """The flows of the nominal row, by port."""
        ports = "evaporator", "condenser"
        return {
            port: rounded_flow(np.take(self.inputs[port].m_flow, self.nominal)) for port in ports
        }

    def displacement(self, row: int) -> float:
        """Estimate the volume, in m3/s, that the compressor sweeps at a row."""
        fluid = refrigerant(self.base.refrigerant)
        low = fluid.saturation(self._dew_points()[0][row])
        suction = fluid.superheated(low, self.base.superheat)
        cooling = self.heat[row] - (0 if self.is_cooling[row] else self.power[row])
        m_flow = max(cooling, self.heat[row] / 10) / (
            suction.h - fluid.saturation(_T_NOMINAL_LIQUID).h_bubble
        )
        return float(m_flow / suction.density / _USUAL_VOLUMETRIC_EFFICIENCY)

    def highest_pressure_ratio(self) -> float:
        """Estimate it, before there is a machine to give it."""
        fluid = refrigerant(self.base.refrigerant)
        pairs = zip(*self._dew_points(), strict=True)
        return max(fluid.saturation(high).p / fluid.saturation(low).p for low, high in pairs)

    @property
    def _cp(self) -> float:
        return secondary_fluid(self.base.condenser.fluid).cp

    def _dew_points(self) -> tuple[Array, Array]:
        """Estimate each row's evaporating and condensing dew point."""
        valid = refrigerant(self.base.refrigerant).range
        from_source = self.T_source - source_of(self.base).temperature_change
        low = np.where(self.is_cooling, self.T_out, from_source) - _APPROACH
        high = np.where(self.is_cooling, self.T_source + 2 * _APPROACH, self.T_out)
        ends = valid.T_dew_min, valid.T_dew_max
        return np.clip(low, *ends), np.clip(high, *ends)

    def _impossible_rows(self) -> Array:
        """Return a mask of the rows that no machine could give. Refuse a table of mostly such."""
        COP = self.heat / self.power
        sizes = np.transpose([self.heat, self.power])
        decades = np.abs(np.log10(sizes / np.median(sizes, axis=0)))
        is_out_of_scale = (decades > _MOST_DECADES).any(axis=1)
        is_out_of_scale |= self.is_inferred & is_slip(self.heat.tolist())
        is_impossible: Array = (COP < _LEAST_COP) | (COP > _MOST_COP) | is_out_of_scale
        if np.count_nonzero(is_impossible) > len(self.points) / 2:
            raise self.points[int(is_impossible.argmax())].refusal(
                f"heat over power is {np.median(COP):.3g} in most rows; check the columns' units"
            )
        return is_impossible

    def _refuse_water_that_is_too_hot(self) -> None:
        T_highest = refrigerant(self.base.refrigerant).range.T_dew_max
        if self.T_out.max() > T_highest:
            raise self.points[self.T_out.argmax()].refusal(
                f"the water is hotter than {self.base.refrigerant} can condense, "
                f"{T_highest - ZERO_CELSIUS:.0f} degC"
            )

    def _nominal_row(self) -> int:
        """Choose among the sound rows; if there is a choice, those that heat at a stated speed."""
        source = source_of(self.base)
        may_be = ~self.is_impossible
        for is_better in (~self.is_cooling, ~self.is_inferred):
            may_be = may_be & is_better if (may_be & is_better).any() else may_be

        from_standard = self.T_source - source.T_in(NOMINAL_OUTDOOR_CELSIUS)
        if self.is_inverter or source.follows_weather:
            beyond_cold = self.T_source - _COLD_AIR if source.follows_weather else from_standard
            may_be &= beyond_cold <= max(beyond_cold[may_be].min(), 0)
            return int(np.argmax(np.where(may_be, self.heat, 0)))
        distance = np.hypot(from_standard, self.T_out - ZERO_CELSIUS - NOMINAL_OUTLET_CELSIUS)
        if distance.min() > _NEAR_NOMINAL:
            distance = np.abs(np.log(self.heat / np.median(self.heat)))
        return int(np.argmin(np.where(may_be, distance, np.inf)))

    def _first_speeds(self) -> Array:
        """Where a speed is not stated, take it as proportional to the swept volume."""
        speeds: Array = self._stated_speeds.copy()
        speed_per_volume = speeds[self.nominal] / self.displacement(self.nominal)
        if self.knows_size and (swept_volume := self.base.compressor.swept_volume):
            speed_per_volume = 1 / swept_volume
        for row in np.flatnonzero(self.is_inferred & ~self.is_impossible).tolist():
            speeds[row] = speed_per_volume * self.displacement(row)
        return speeds

    def _heat_to_water(self) -> Any:
        # An impossible heat would give an impossible inlet, so such a row takes the nominal heat.
        heats = np.where(self.is_impossible, self.heat[self.nominal], self.heat)
        return heat_direction(self.is_cooling) * heats

    def _inputs(self) -> Inputs:
        """Return each row's inputs: as it states them, or else by the equations at the top."""
        given = stated_inputs(self.points, by_name(Inputs()))
        return replace(
            given,
            speed=self.speeds,
            mode=self.is_cooling * 1.0,
            evaporator=self._source_stream(given.evaporator),
            condenser=self._water_stream(given.condenser),
        )

    def _source_stream(self, given: Stream) -> Stream:
        fluid = secondary_fluid(self.base.evaporator.fluid)
        T_in = self.T_source[self.nominal]
        enthalpy_drop = fluid.h(T_in) - fluid.h(T_in - source_of(self.base).temperature_change)
        standard_flow = self.source_heat / enthalpy_drop
        rated = self.base.evaporator.m_flow_rated or rounded_flow(standard_flow)
        stated = column(self.points, "evaporator.m_flow")
        if self.base.has_air_source and not self.evidence.sets("evaporator.m_flow_rated"):
            rated = rounded_flow(standard_flow if np.isnan(stated).all() else np.nanmax(stated))
        m_flow: Any = np.where(np.isnan(stated), rated, stated)
        if (m_flow * given.fan_speed <= 0).any():
            raise self.points[(m_flow * given.fan_speed).argmin()].refusal("the source has no flow")
        if not self.base.has_air_source:
            return replace(given, m_flow=m_flow)
        # The fan is built in, so a stated flow of air is a speed of that fan.
        humidities = [standard_humidity(T) for T in self.T_source]
        fan_speed: Any = np.where(np.isnan(stated), given.fan_speed, stated / rated)
        X_in = column(self.points, "evaporator.X_in", humidities)
        return replace(given, m_flow=np.full_like(m_flow, rated), fan_speed=fan_speed, X_in=X_in)

    @property
    def source_heat(self) -> float:
        """The heat that the evaporator takes in the nominal row, in W."""
        heat = self.heat[self.nominal]
        return float(max(heat - self.power[self.nominal], heat / 10))

    def _water_stream(self, given: Stream) -> Stream:
        heat = self._heat_to_water()
        nominal_rise = standard_rise(self.T_out[self.nominal])
        if self.is_inverter or self.base.has_air_source:
            nominal_rise = NOMINAL_RISE  # that of W35, whichever outlet the row with most heat has
        standard_flow = self.heat[self.nominal] / (self._cp * nominal_rise)
        rated = self.base.condenser.m_flow_rated or rounded_flow(standard_flow)

        rise = column(self.points, "condenser.T_out") - column(self.points, "condenser.T_in")
        if (is_backwards := rise * heat <= 0).any():
            raise self.points[is_backwards.argmax()].refusal(
                "condenser.T_in and condenser.T_out contradict the heat; expected an outlet that "
                "is warmer than the inlet in heating, and colder in cooling"
            )
        unstated_flow = np.where(np.isnan(rise), rated, heat / (self._cp * rise))
        m_flow = column(self.points, "condenser.m_flow", unstated_flow)
        if (m_flow <= 0).any():
            raise self.points[m_flow.argmin()].refusal("condenser.m_flow is 0; expected a flow")
        T_in = column(self.points, "condenser.T_in", self.T_out - heat / (m_flow * self._cp))
        return replace(given, T_in=T_in, m_flow=m_flow)


def _is_cooling(point: Point) -> bool:
    """A row cools if its `mode` says so or, without one, if it has an EER or a negative heat."""
    values = point.values
    if "mode" in values:
        return bool(values["mode"])
    return values.get(HEAT, 0) < 0 or ("EER" in values and "COP" not in values)


def _stated_results(point: Point) -> list[float]:
    """Return a row's `Results`, completed from any two of heat, power and COP."""
    point.check()
    values = point.values
    cools = _is_cooling(point)
    heat, power = values.get(HEAT, np.nan), values.get("P_el", np.nan)
    COP = values.get("EER" if cools and "EER" in values else "COP", np.nan)
    heat = abs(heat) if cools else heat
    small = {
        port: values.get(f"{port}.Q_flow", np.nan) if values.get(f"{port}.m_flow") else 0.0
        for port in ("desuperheater", "subcooler")
    }
    for port in small:
        if values.get(f"{port}.Q_flow") and not values.get(f"{port}.m_flow"):
            raise point.refusal(f"{port}.m_flow is missing, although {port}.Q_flow is given")
    small_heats = 0.0 if cools else sum(small.values())  # NaN if one flows with no stated heat

    if COP > 0 and np.isnan(heat):
        heat = COP * power - small_heats
    if COP > 0 and np.isnan(power):
        power = (heat + small_heats) / COP
    elif power > 0 and not np.isnan(small_heats):
        COP = (heat + small_heats) / power
    if not (heat > 0 and (power > 0 or COP > 0) and values.get("speed", 1) > 0):
        raise point.refusal(f"expected two of {HEAT}, P_el and COP, and a speed, above zero")
    stated = {"heat": heat, "power": power, "COP": COP}
    stated |= {port: Q_flow if Q_flow > 0 else np.nan for port, Q_flow in small.items()}
    return [stated[name] for name in COLUMN]
