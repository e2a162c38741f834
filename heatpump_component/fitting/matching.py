"""Matching a machine to one measured point, at which both pressures are known.

The pressures fix both dew points, so the cycle need not be solved. Each measurement then fixes
one number of the machine, and they can be found one after another:

    1. a factor on the isentropic efficiency   T_discharge = its measured value, if there is one
    2. the subcooling, or the flash gas        |Q_flow at the condenser's port| = the measured duty
    3. the evaporator's and condenser's UA     that exchanger's margin = 0 (see `parts.zones`)

Step 2 works because the compressor gives the mass flow, so the duty fixes the enthalpy with which
the refrigerant reaches the valve. Each step is one equation in one unknown, which Brent's method
solves exactly. Nothing is left over to average, so this needs neither priors nor the `fitter`.

Source: after Jouja (2024), master's thesis, who matches a split unit to measured pressures.
Range: heating or cooling, without flow in desuperheater and subcooler.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from heatpump_component.core.io.documents import keys_of
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.tables import check_options, read_table
from heatpump_component.cycle.conditions import main_ports
from heatpump_component.cycle.single_stage import Unknowns
from heatpump_component.cycle.solver import Trial
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.ports import Inputs
from heatpump_component.properties import refrigerant
from heatpump_component.rating.points import POINT_COLUMNS, for_machine
from heatpump_component.rating.states import StatePoint, cycle_at, states_at
from heatpump_component.standard_points import Point, single_inputs
from heatpump_component.stepping.operation import powers_of

MOST_POINTS = 200
VALVE_KEYS = "superheat", "subcooling", "flash_gas"
"""The keys of a machine that follow from how far its expansion valve is open."""

_DUTY = "condenser.Q_flow"
_NEEDED = "evaporator.T_in", "condenser.T_in", "p_evaporating", "p_condensing", _DUTY

# The condenser's outlet is either subcooled or holds flash gas. To search both at once, we count
# flash gas as a negative subcooling. The factor only scales that axis.
_FLASH_GAS_PER_KELVIN = 0.01  # 1/K

# The intervals in which each number is sought. They are wider than any real machine needs.
_EFFICIENCY_FACTORS = (0.5, 1.5)
_SIGNED_SUBCOOLINGS = (-50, 30)  # K
_LOG_UAS = (0, 20)  # natural logarithm of W/K
_TOLERANCE = 1e-8  # in each of those three


@dataclass(frozen=True, kw_only=True)
class Match:
    point: Point
    machine: Machine
    """The machine with the UAs, the efficiency and the valve's setting that give this point."""
    values: dict[str, float]
    """Those numbers, and the results that follow from them, by name and in SI units."""
    states: list[StatePoint]


def read_measurements(
    path: Path, machine: Machine | None = None, options: TableOptions = NO_OPTIONS
) -> list[Point]:
    """Read a table of points that may also have a column for the measured superheat."""
    columns: Any = POINT_COLUMNS | {"superheat": keys_of(Machine)["superheat"].declaration}
    check_options(options, [path], list(columns))
    table = read_table(path, for_machine(columns, machine), options, MOST_POINTS)
    return [Point(f"line {line}", values, path) for line, values in table.rows()]


def match(machine: Machine, point: Point) -> Match:
    """Return the machine that gives a measured point.

    A duty that is negative, or a `mode` of 1, means cooling.
    """
    measured = _measurement(machine, point)
    machine = replace(machine, superheat=point.values.get("superheat", machine.superheat))
    if "T_discharge" in point.values and machine.compressor.isentropic_efficiency:
        machine = measured.match_efficiency(machine)
    machine = measured.match_subcooling(machine)
    evaporating_port, condensing_port = main_ports(measured.is_cooling)
    machine = measured.match_UA(machine, evaporating_port, "T_evaporating")
    machine = measured.match_UA(machine, condensing_port, "T_condensing")

    inputs = measured.inputs
    cycle = cycle_at(machine, inputs, measured.dew_points).result
    states, _ = states_at(machine, inputs, measured.dew_points)
    suction, discharge = states[:2]
    h_isentropic = refrigerant(machine.refrigerant).h_at_entropy(discharge.at, suction.s)
    powers = powers_of(machine, inputs, cycle)
    values = {
        "evaporator.UA": machine.evaporator.UA,
        "condenser.UA": machine.condenser.UA,
        **{key: getattr(machine, key) for key in VALVE_KEYS},
        "isentropic_efficiency": (h_isentropic - suction.h) / (discharge.h - suction.h),
        "m_flow_refrigerant": cycle.compression.m_flow,
        "T_discharge": cycle.T_discharge,
        "P_el": machine.standby_power + powers.electric,
    }
    return Match(point=point, machine=machine, values=values, states=states)


def mean_machine(matches: Sequence[Match]) -> Machine:
    """Return the machine with the mean UAs and efficiency, at the mean setting of the valve."""
    machines = [one.machine for one in matches]

    def mean(value_of: Callable[[Machine], Any]) -> Any:
        return np.mean([value_of(machine) for machine in machines], axis=0).tolist()

    found = replace(machines[0], superheat=mean(lambda machine: machine.superheat))
    found = _with_signed_subcooling(found, mean(_signed_subcooling))
    found = _with_UA(found, "evaporator", mean(lambda machine: machine.evaporator.UA))
    found = _with_UA(found, "condenser", mean(lambda machine: machine.condenser.UA))
    if found.compressor.isentropic_efficiency:
        terms = mean(lambda machine: machine.compressor.isentropic_efficiency)
        found = _with_efficiency(found, terms)
    found.check()
    return found


@dataclass(frozen=True, kw_only=True)
class _Measurement:
    """A measured point. Each method changes one number of a machine so as to agree with it."""

    point: Point
    is_cooling: bool
    inputs: Inputs
    dew_points: Unknowns

    def match_efficiency(self, machine: Machine) -> Machine:
        terms = machine.compressor.isentropic_efficiency or ()
        return self._solve(
            lambda factor: _with_efficiency(machine, [factor * term for term in terms]),
            _EFFICIENCY_FACTORS,
            miss=lambda trial: trial.result.T_discharge - self.point.values["T_discharge"],
            failure="T_discharge is far from what the compressor gives between these pressures",
        )

    def match_subcooling(self, machine: Machine) -> Machine:
        role = "evaporator" if self.is_cooling else "condenser"  # of the condenser's port
        return self._solve(
            lambda subcooling: _with_signed_subcooling(machine, subcooling),
            _SIGNED_SUBCOOLINGS,
            miss=lambda trial: trial.result.Q_flow[role] - abs(self.point.values[_DUTY]),
            failure=f"{_DUTY} does not fit the compressor's flow at these pressures and this speed",
        )

    def match_UA(self, machine: Machine, port: str, dew_point: str) -> Machine:
        """`dew_point` names the cycle's unknown whose residual is the margin at this port."""
        return self._solve(
            lambda log_UA: _with_UA(machine, port, float(np.exp(log_UA))),
            _LOG_UAS,
            miss=lambda trial: getattr(trial.residuals, dew_point),
            failure=f"no {port}.UA passes this duty: its stream is too small, or its inlet too "
            "near the refrigerant",
        )

    def _solve(
        self,
        machine_with: Callable[[float], Machine],
        interval: tuple[float, float],
        *,
        miss: Callable[[Trial], float],
        failure: str,
    ) -> Machine:
        """Return the machine with the value in `interval` at which `miss` is zero."""

        def residual(value: float) -> float:
            return miss(cycle_at(machine_with(value), self.inputs, self.dew_points))

        low, high = interval
        if residual(low) * residual(high) > 0:
            raise self.point.refusal(failure)
        return machine_with(brentq(residual, low, high, xtol=_TOLERANCE))


def _measurement(machine: Machine, point: Point) -> _Measurement:
    """Check that a point can be matched, and complete its inputs."""
    given = point.values
    for name in _NEEDED:
        if name not in given:
            raise point.refusal(f"{name} is missing")
    if given.get("desuperheater.m_flow") or given.get("subcooler.m_flow"):
        raise point.refusal("expected no flow in desuperheater and subcooler")
    is_cooling = given[_DUTY] < 0 or given.get("mode") == 1
    if is_cooling and not machine.reversible:
        raise point.refusal(f"this is cooling, but {machine.name} is not reversible")
    with_mode = replace(point, values={**given, "mode": is_cooling})
    return _Measurement(
        point=point,
        is_cooling=is_cooling,
        inputs=single_inputs(HeatPump(machine), with_mode),
        dew_points=_dew_points(machine, point),
    )


def _dew_points(machine: Machine, point: Point) -> Unknowns:
    """Return the cycle's unknowns at the measured pressures."""
    fluid = refrigerant(machine.refrigerant)
    T_lowest, T_highest = fluid.range.T_dew_min, fluid.range.T_dew_max
    p_lowest, p_highest = fluid.saturation(T_lowest).p, fluid.saturation(T_highest).p
    p_evaporating, p_condensing = point.values["p_evaporating"], point.values["p_condensing"]
    has_lift = p_evaporating * machine.min_pressure_ratio < p_condensing
    if not (has_lift and p_lowest < p_evaporating and p_condensing < p_highest):
        raise point.refusal(
            f"the pressures are {p_evaporating / 1e5:g} and {p_condensing / 1e5:g} bar; expected "
            f"absolute ones from {p_lowest / 1e5:.1f} to {p_highest / 1e5:.1f} bar, at least "
            "min_pressure_ratio apart"
        )

    def dew_point(p: float) -> Any:
        return brentq(lambda T: fluid.saturation(T).p - p, T_lowest, T_highest)

    return Unknowns(
        T_evaporating=dew_point(p_evaporating),
        T_condensing=dew_point(p_condensing),
        desuperheater_scaled_duty=0.0,
        suction_superheat=0.0,
    )


def _signed_subcooling(machine: Machine) -> float:
    return machine.subcooling - machine.flash_gas / _FLASH_GAS_PER_KELVIN


def _with_signed_subcooling(machine: Machine, subcooling: float) -> Machine:
    flash_gas = max(-subcooling, 0.0) * _FLASH_GAS_PER_KELVIN
    return replace(machine, subcooling=max(subcooling, 0.0), flash_gas=flash_gas)


def _with_efficiency(machine: Machine, terms: Sequence[float]) -> Machine:
    compressor = replace(machine.compressor, isentropic_efficiency=tuple(terms))
    return replace(machine, compressor=compressor)


def _with_UA(machine: Machine, port: str, UA: float) -> Machine:
    return replace(machine, **{port: replace(getattr(machine, port), UA=UA)})
