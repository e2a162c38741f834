"""The grids on which a machine is tabulated, and the inputs that are the same all over a grid.

The flows are constant, as the hosts' table models assume. The air's humidity is left to
`standard_points`, which takes that of EN 14511 at each temperature.

Source: the grids are our choice. They cover the points of EN 14511 and EN 14825, and are finer
where outdoor air frosts the coil most.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fmu_src.start_values import start_inputs
from heatpump_component import Machine
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.standard_points.duty import speed_range
from heatpump_component.standard_points.en14511 import sink_of, source_of

Array = Any
SIDE_PORTS = "desuperheater", "subcooler"

_STEP = 5  # K
_SPEEDS = 7
_FROSTING_AIR = -7, -2, 2, 3.5, 7, 8.5  # degC

# The axes in degC, by whether the machine cools and whether the medium is air.
_SOURCE_AXES: dict[tuple[bool, bool], Iterable[float]] = {
    (False, True): (*range(-25, 41, _STEP), *_FROSTING_AIR),
    (False, False): (*range(-15, 31, _STEP), -7.5, -2.5, 2.5, 7.5),
    (True, True): range(10, 51, _STEP),
    (True, False): range(5, 46, _STEP),
}
_SINK_AXES: dict[tuple[bool, bool], Iterable[float]] = {
    (False, False): range(20, 76, _STEP),
    (False, True): (10, 15, 20, 25, 30),
    (True, False): (5, 7, 10, 14, 18, 21, 25),
    (True, True): (18, 21, 24, 27, 30, 33),
}
# The rating points of EN 14511, in degC: the sink's temperature, keyed as above, and outdoor air.
_NOMINAL_SINK = {(False, False): 35, (False, True): 20, (True, False): 7, (True, True): 27}
_NOMINAL_OUTDOOR = {False: 7, True: 35}


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What one map covers. All values are SI, and each axis ascends."""

    name: str
    is_cooling: bool
    sink_name: str
    """The temperature along the sink's axis: the water's outlet, or the indoor air's inlet."""
    T_sink: Array
    T_source: Array
    speed: Array
    """A single value if the compressor has only one speed."""
    held: Mapping[str, float]
    """The inputs that are the same at every point, by name."""
    nominal: tuple[float, float]
    """The temperatures of sink and source at the usual rating point."""

    @property
    def side_ports(self) -> list[str]:
        """Those of desuperheater and subcooler through which water flows."""
        return [port for port in SIDE_PORTS if f"{port}.m_flow" in self.held]

    @property
    def modulates(self) -> bool:
        return len(self.speed) > 1


def conditions_of(machine: Machine) -> list[Conditions]:
    """Return the conditions of each map that the machine gets. The first is plain heating."""
    start = start_inputs(machine)
    flows = {f"{port}.m_flow": start[port].m_flow for port in ("evaporator", "condenser")}
    if machine.engine:
        flows |= {"engine.T_in": start.engine.T_in, "engine.m_flow": start.engine.m_flow}
    maps = [_conditions(machine, "heating", flows)]
    if machine.reversible:
        maps.append(_conditions(machine, "cooling", flows | {"mode": 1}))
    side_streams = {
        f"{port}.{name}": getattr(start[port], name)
        for port in SIDE_PORTS
        if machine.exchanger(port)
        for name in ("T_in", "m_flow")
    }
    if side_streams:
        maps.append(_conditions(machine, "heating_with_hot_water", flows | side_streams))
    return maps


def _conditions(machine: Machine, name: str, held: Mapping[str, float]) -> Conditions:
    is_cooling, has_air_sink = "mode" in held, machine.condenser.is_air
    T_source = _kelvin(_SOURCE_AXES[is_cooling, machine.has_air_source])
    T_sink = _kelvin(_SINK_AXES[is_cooling, has_air_sink])
    if machine.fit and (covered := machine.fit.cooling if is_cooling else machine.fit.heating):
        T_source = _reaching(T_source, covered.T_source)
        T_sink = T_sink if has_air_sink else _reaching(T_sink, covered.T_supply)
    if not is_cooling:
        T_source = _through(T_source, machine.protection.min_source_temperature)
    if not (is_cooling or has_air_sink):
        T_sink = _through(T_sink, machine.protection.max_supply_temperature)
    return Conditions(
        name=name,
        is_cooling=is_cooling,
        sink_name=sink_of(machine).named_by,
        T_sink=T_sink,
        T_source=T_source,
        speed=np.unique(np.linspace(*speed_range(machine), _SPEEDS).round(6)),
        held=held,
        nominal=(
            ZERO_CELSIUS + _NOMINAL_SINK[is_cooling, has_air_sink],
            source_of(machine).T_in(_NOMINAL_OUTDOOR[is_cooling], is_cooling=is_cooling),
        ),
    )


def _kelvin(celsius: Iterable[float]) -> Array:
    return ZERO_CELSIUS + np.array(sorted(celsius), dtype=float)


def _reaching(axis: Array, temperatures: Iterable[float]) -> Array:
    """Return the axis, continued in whole steps as far towards these temperatures as they allow."""
    ends = list(temperatures)
    below = np.arange(axis[0] - _STEP, min(ends) - 1e-6, -_STEP)
    above = np.arange(axis[-1] + _STEP, max(ends) + 1e-6, _STEP)
    return np.concatenate([below[::-1], axis, above])


def _through(axis: Array, limit: float | None) -> Array:
    """Return the axis with a declared limit on it, so that a table ends with the machine."""
    if limit is None:
        return axis
    return np.unique(np.append(_reaching(axis, [limit]), limit).round(2))
