"""Fluids at one pressure with their viscosity and conductivity, straight from CoolProp.

Sizing uses these *media*. Nothing here is fitted or traced. A state that CoolProp cannot evaluate
raises `ValueError`.

Source: Bell et al. (2014), "Pure and Pseudo-pure Fluid Thermophysical Property Evaluation and the
Open-Source Thermophysical Property Library CoolProp". The mixing rules for flue gas and for blends
are our own, and are given with their classes.
"""

import contextlib
import re
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np
from scipy.optimize import brentq

from heatpump_component.core.errors import InputError, quoted
from heatpump_component.core.schema.units import ATMOSPHERE, ZERO_CELSIUS
from heatpump_component.properties.equation_of_state import coolprop_name
from heatpump_component.properties.phases import LocalState, Phase, TwoPhases

FLUE_GAS = {"Nitrogen": 0.73, "Water": 0.125, "Oxygen": 0.076, "CO2": 0.06, "Argon": 0.009}
"""Mole fractions in the exhaust of a lean-burning natural-gas engine, from Poul (2018)."""

_BAR = 1e5  # Pa
_LOOP_PRESSURE = 3 * _BAR  # of water or brine where none is given; our estimate of a closed loop

# The search for the temperature of flue gas.
_COLDEST_FLUE_GAS = ZERO_CELSIUS + 20
_HOTTEST_FLUE_GAS = 1500  # K
_FLUE_GAS_TOLERANCE = 1e-4  # K

# The search for the temperature of a refrigerant of one phase.
_MOST_NEWTON_STEPS = 16
_CONVERGED = 1e-11  # K, an error at which the search stops
_ACCEPTABLE = 1e-2  # K, the largest error that it may end with
_CLEAR_OF_SATURATION = 1e-6  # K, which keeps each trial in the right phase
_ROUNDING = 1e-9  # K, by which a saturated state may reach into the dome

# Numerical guards for blends.
_HIGHEST_REDUCED_TEMPERATURE = 0.98  # T / T_critical, at which a component is still a liquid
_HIGHEST_SHARE_OF_SATURATION = 0.99  # p / p_saturation, at which a component is still a gas
_LEAST_DENSITY_RATIO = 1.01  # liquid over vapour; less means that one phase was found twice


class Medium:
    """A fluid at the constant pressure `p`. This class itself is water, a brine or air."""

    def __init__(self, state: Any, p: float) -> None:
        self._state = state
        self.p = p

    def at_T(self, T: float) -> Phase:
        """Return the state at a temperature."""
        self._state.update(coolprop.PT_INPUTS, self.p, T)
        return _phase(self._state)

    def at_h(self, h: float) -> LocalState:
        """Return the state at an enthalpy."""
        self._state.update(coolprop.HmassP_INPUTS, h, self.p)
        if 0 < self._state.Q() < 1:
            raise ValueError(f"it would boil at {self._state.T() - ZERO_CELSIUS:.0f} degC")
        return _phase(self._state)


class FlueGas(Medium):
    """An ideal mixture of the gases in `FLUE_GAS`, each at its partial pressure.

    With the mole fractions y and the molar masses M:

        h = sum(y h_molar) / sum(y M),  and cp in the same way
        density = sum(density of each gas)
        viscosity = sum(y viscosity),  and conductivity in the same way

    The water stays vapour, even below its dew point.
    """

    def __init__(self, p: float) -> None:
        self.p = p
        self.T_water_dew: float = coolprop.PropsSI("T", "P", FLUE_GAS["Water"] * p, "Q", 1, "Water")
        self._gases = [(y, coolprop.AbstractState("HEOS", name)) for name, y in FLUE_GAS.items()]
        for _, gas in self._gases:
            gas.specify_phase(coolprop.iphase_gas)

    def at_T(self, T: float) -> Phase:
        for y, gas in self._gases:
            gas.update(coolprop.PT_INPUTS, y * self.p, T)

        def molar_mean(output: str) -> float:
            return float(sum(y * getattr(gas, output)() for y, gas in self._gases))

        return Phase(
            T=T,
            h=molar_mean("hmolar") / molar_mean("molar_mass"),
            cp=molar_mean("cpmolar") / molar_mean("molar_mass"),
            density=sum(gas.rhomass() for _, gas in self._gases),
            viscosity=molar_mean("viscosity"),
            conductivity=molar_mean("conductivity"),
        )

    def at_h(self, h: float) -> Phase:
        def excess(T: float) -> float:
            return self.at_T(T).h - h

        T = brentq(excess, _COLDEST_FLUE_GAS, _HOTTEST_FLUE_GAS, xtol=_FLUE_GAS_TOLERANCE)
        return self.at_T(T)


class RefrigerantMedium(Medium):
    """A refrigerant at a pressure, which is given either as `p` or by its dew point.

    `liquid` and `vapour` are its saturated states. Its equation of state holds from `T_min`, where
    a pure fluid freezes, to `T_max`. A blend's `p_critical` is the plain mean of its components'.
    """

    def __init__(self, name: str, *, p: float | None = None, T_dew: float | None = None) -> None:
        state = coolprop.AbstractState("HEOS", coolprop_name(name))
        self.T_min: float = state.Tmin()
        self.T_max: float = state.Tmax()
        if not _is_blend(state):  # finding a blend's critical point would take seconds
            _require_two_phases(state, name, p, T_dew)
        if p:
            _saturate(state, coolprop.PQ_INPUTS, p, 1)
        else:
            _saturate(state, coolprop.QT_INPUTS, 1, T_dew)
        super().__init__(state, state.p())
        self._blend = _BlendTransport(state) if _is_blend(state) else None
        self.vapour = self._current_phase(is_gas=True)
        critical_pressures = [coolprop.PropsSI("pcrit", part) for part in state.fluid_names()]
        self.p_critical = float(np.mean(critical_pressures))
        _saturate(state, coolprop.PQ_INPUTS, self.p, 0)
        self.liquid = self._current_phase(is_gas=False)
        self.surface_tension: float = (
            self._blend.surface_tension(state.T()) if self._blend else state.surface_tension()
        )

    @property
    def latent_heat(self) -> float:
        return self.vapour.h - self.liquid.h

    @property
    def glide(self) -> float:
        return self.vapour.T - self.liquid.T

    def quality(self, h: float) -> float:
        """Return the quality at an enthalpy. It is below 0 for liquid and above 1 for vapour."""
        return (h - self.liquid.h) / self.latent_heat

    def at_T(self, T: float) -> Phase:
        """Return subcooled liquid or superheated vapour, whichever exists at this temperature."""
        if T < self.T_min:
            raise ValueError(
                f"it would be at {T - ZERO_CELSIUS:.1f} degC, and is known as a fluid only from "
                f"{self.T_min - ZERO_CELSIUS:.1f} degC"
            )
        if self.liquid.T + _ROUNDING < T < self.vapour.T - _ROUNDING:
            raise ValueError(f"it is neither liquid nor vapour at {T - ZERO_CELSIUS:.1f} degC")
        is_gas = T > (self.liquid.T + self.vapour.T) / 2
        self._state.specify_phase(coolprop.iphase_gas if is_gas else coolprop.iphase_liquid)
        self._state.update(coolprop.PT_INPUTS, self.p, T)
        return self._current_phase(is_gas)

    def at_h(self, h: float) -> LocalState:
        quality = self.quality(h)
        if 0 <= quality <= 1:
            return TwoPhases(
                quality=quality,
                liquid=self.liquid,
                vapour=self.vapour,
                surface_tension=self.surface_tension,
            )
        return self._one_phase_at(h, is_gas=quality > 1)

    def _one_phase_at(self, h: float, is_gas: bool) -> Phase:
        """Solve h(T) = h by Newton's method from saturation, which needs no flash."""
        phase = self.vapour if is_gas else self.liquid
        for _ in range(_MOST_NEWTON_STEPS):
            T = phase.T + (h - phase.h) / phase.cp
            if is_gas:
                phase = self.at_T(max(T, self.vapour.T + _CLEAR_OF_SATURATION))
            else:
                phase = self.at_T(min(T, self.liquid.T - _CLEAR_OF_SATURATION))
            error = abs(h - phase.h) / phase.cp
            if error < _CONVERGED:
                break
        if not error < _ACCEPTABLE:
            raise ValueError(f"no state of one phase has an enthalpy of {h / 1e3:.1f} kJ/kg")
        return phase

    def _current_phase(self, is_gas: bool) -> Phase:
        return self._blend.phase(self._state, is_gas) if self._blend else _phase(self._state)


def is_refrigerant(name: str) -> bool:
    """Tell whether a name means a refrigerant, as all do but water, air, flue gas and brine."""
    return not re.fullmatch(r"water|air|flue.?gas|M[EP]G.*", name.strip(), re.IGNORECASE)


def medium(name: str, *, p: float | None = None, T_dew: float | None = None) -> Medium:
    """Return `water`, `air`, `flue-gas`, a brine such as `MEG-30%`, or a refrigerant.

    A refrigerant needs `p` or `T_dew`. Without `p`, water and brines are at 3 bar, and air and
    flue gas at atmospheric pressure.
    """
    if is_refrigerant(name):
        return RefrigerantMedium(name, p=p, T_dew=T_dew)
    in_capitals = name.strip().upper()
    if in_capitals.startswith("FLUE"):
        return FlueGas(p or ATMOSPHERE)
    if in_capitals == "AIR":
        return Medium(coolprop.AbstractState("HEOS", "Air"), p or ATMOSPHERE)
    if in_capitals == "WATER":
        return Medium(coolprop.AbstractState("HEOS", "Water"), p or _LOOP_PRESSURE)
    brine = re.fullmatch(r"(?P<glycol>M[EP]G)[- ]?(?P<percent>[\d.]+) ?%", in_capitals)
    if brine is None:
        raise InputError(f'is {quoted(name)}; expected a brine such as "MEG-30%"')
    state = coolprop.AbstractState("INCOMP", brine["glycol"])
    state.set_mass_fractions([float(brine["percent"]) / 100])
    return Medium(state, p or _LOOP_PRESSURE)


class _BlendTransport:
    """A blend's transport properties, from those of its components at the same temperature.

    With the mole fractions y:

        ln(viscosity) = sum(y ln(viscosity of the component)),  and conductivity in the same way
        surface tension = sum(y surface tension of the component)

    For a liquid, each component is a saturated liquid. For a gas, each is a gas at the blend's
    pressure, or just below its own saturation pressure if that is lower. CoolProp's own rule takes
    each component at the blend's density, which for a liquid gives NaN or nonsense.
    """

    def __init__(self, state: Any) -> None:
        self._mole_fractions = state.get_mole_fractions()
        self._components = [coolprop.AbstractState("HEOS", name) for name in state.fluid_names()]

    def phase(self, state: Any, is_gas: bool) -> Phase:
        components = self._as_gases(state.T(), state.p()) if is_gas else self._as_liquids(state.T())
        logarithms = np.log([(one.viscosity(), one.conductivity()) for one in components])
        viscosity, conductivity = np.exp(self._mole_fractions @ logarithms).tolist()
        return _phase_with(state, viscosity, conductivity)

    def surface_tension(self, T: float) -> float:
        tensions = [component.surface_tension() for component in self._as_liquids(T)]
        return float(np.dot(self._mole_fractions, tensions))

    def _as_liquids(self, T: float) -> list[Any]:
        for component in self._components:
            T_highest = _HIGHEST_REDUCED_TEMPERATURE * component.T_critical()
            component.update(coolprop.QT_INPUTS, 0, min(T, T_highest))
        return self._components

    def _as_gases(self, T: float, p: float) -> list[Any]:
        for component in self._as_liquids(T):
            p_highest = _HIGHEST_SHARE_OF_SATURATION * component.p()
            component.update(coolprop.PT_INPUTS, min(p, p_highest), T)
        return self._components


def _phase(state: Any) -> Phase:
    return _phase_with(state, state.viscosity(), state.conductivity())


def _phase_with(state: Any, viscosity: float, conductivity: float) -> Phase:
    if not (viscosity > 0 and conductivity > 0):
        raise ValueError(f"it has no viscosity or conductivity at {state.T():.0f} K")
    return Phase(
        T=state.T(),
        h=state.hmass(),
        density=state.rhomass(),
        viscosity=viscosity,
        conductivity=conductivity,
        cp=state.cpmass(),
    )


def _is_blend(state: Any) -> bool:
    return len(state.fluid_names()) > 1


def _saturate(state: Any, *inputs: float | None) -> None:
    """Bring a state of CoolProp to saturation, with the arguments of its `update`.

    A blend's flash may fail, or find one phase twice. It is then tried again from the phase
    envelope, which is a better start but slow to build.
    """
    if not _is_blend(state):
        state.update(*inputs)
        return
    for needs_envelope in (False, True):
        with contextlib.suppress(ValueError):
            if needs_envelope:
                state.build_phase_envelope("")
            state.update(*inputs)
            liquid_density = state.saturated_liquid_keyed_output(coolprop.iDmolar)
            vapour_density = state.saturated_vapor_keyed_output(coolprop.iDmolar)
            if liquid_density > _LEAST_DENSITY_RATIO * vapour_density:
                return
    raise ValueError(
        "it finds no saturated state of this blend, as happens towards the critical point; "
        "try a lower T_dew or pressure"
    )


def _require_two_phases(state: Any, name: str, p: float | None, T_dew: float | None) -> None:
    """Refuse a saturation state below the triple point or above the critical point.

    CoolProp would extrapolate below the one, and refuse above the other without naming the limit.
    """
    if p:
        state.update(coolprop.QT_INPUTS, 1, state.Tmin())
        p_lowest = state.p()
        if not p_lowest <= p < state.p_critical():
            raise InputError(
                f"pressure is {p / _BAR:g} bar; {name} has two phases only from "
                f"{p_lowest / _BAR:.3g} to {state.p_critical() / _BAR:.1f} bar"
            )
    if T_dew and not state.Tmin() <= T_dew < state.T_critical():
        raise InputError(
            f"T_dew is {T_dew - ZERO_CELSIUS:g} degC; {name} has two phases only from "
            f"{state.Tmin() - ZERO_CELSIUS:.1f} to {state.T_critical() - ZERO_CELSIUS:.1f} degC"
        )
