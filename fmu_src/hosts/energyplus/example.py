"""The size of the example's building, radiators and tanks, which follows the machine's capacity.

The building has one storey with two square zones of the side s. Its design load is

    load = (T_ZONE - T_DESIGN) * (per_area * 2 s^2 + per_length * 6 s)

    per_area    loss through the roof and by infiltration, for each m2 of floor [W/(m2 K)]
    per_length  loss through walls and windows, for each m of the outline [W/(m K)]

We solve this for s. Temperatures here are in degC, as in an IDF.

Source: every number is our own choice of a plausible, well insulated building.
"""

from dataclasses import dataclass

from fmu_src.hosts.host_model import HostModel
from heatpump_component import HeatPump, InputError, OperatingPoint, Status
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.properties import secondary_fluid
from heatpump_component.standard_points import Point, nominal_source, single_inputs
from heatpump_component.standard_points.duty import speed_range

T_ZONE = 20.0
T_DESIGN = -20.0  # outdoors
T_SUPPLY = 45.0  # to the radiators, at T_DESIGN

_T_RATING = -7.0  # outdoors, where the capacity is taken
_LOAD_SHARE = 0.7  # of that capacity; the rest is for colder air, defrosts and hot water
_CHARGING_TEMPERATURES = 55.0, 52.0, 49.0, 46.0  # the highest that the machine reaches is used
_CHARGING_MARGIN = 2.0  # K, to the machine's limits
_TAP_BELOW_CHARGING = 15.0  # K
_T_MAINS = 10.0
_T_GROUND = 5.0  # EnergyPlus's data for the usual brines end at -5 degC
_HOT_WATER_SHARE = 0.07  # mean power of the hot water, as a share of the design load
_DAY = 86400.0  # s


@dataclass(frozen=True)
class Envelope:
    height: float = 2.7  # m
    window_share: float = 0.15  # of the outer walls
    air_changes: float = 0.5  # 1/h
    U_opaque: float = 0.22  # W/(m2 K), of the layers that the template gives walls and roof
    U_window: float = 1.2  # W/(m2 K)

    def side_for(self, load: float) -> float:
        """Return the side of a zone, in m, with which the building has this design load in W."""
        air = secondary_fluid("air")
        infiltration = self.height * self.air_changes / 3600 * air.density * air.cp
        per_area = self.U_opaque + infiltration
        U_wall = self.U_opaque + self.window_share * (self.U_window - self.U_opaque)
        a, b, c = 2 * per_area, 6 * self.height * U_wall, load / (T_ZONE - T_DESIGN)
        return float(((b**2 + 4 * a * c) ** 0.5 - b) / (2 * a))


@dataclass(frozen=True, kw_only=True)
class Example:
    capacity: float
    """The machine's heat at its highest speed, with outdoor air at -7 degC and `T_SUPPLY`, in W."""
    T_charging: float
    """The supply temperature while the machine heats the hot water."""
    reaches_T_charging: bool
    T_source: float
    """The constant temperature of the brine or ground water, if the source is one."""
    modulates: bool
    """A machine that mostly cycles needs more of EnergyPlus's iterations in each step."""
    envelope: Envelope = Envelope()
    T_zone: float = T_ZONE
    T_design: float = T_DESIGN
    T_supply: float = T_SUPPLY
    T_mains: float = _T_MAINS

    @property
    def design_load(self) -> float:
        return _LOAD_SHARE * self.capacity

    @property
    def side(self) -> float:
        return round(self.envelope.side_for(self.design_load), 2)

    @property
    def T_tap(self) -> float:
        return self.T_charging - _TAP_BELOW_CHARGING

    @property
    def daily_draw(self) -> float:
        """The volume of water that the taps give in a day, in m3."""
        water = secondary_fluid("water")
        heat_per_volume = water.density * water.cp * (self.T_tap - _T_MAINS)
        return _HOT_WATER_SHARE * self.design_load * _DAY / heat_per_volume


def example_for(model: HostModel) -> Example:
    heat_pump = HeatPump(model.machine.without_control())
    slowest, fastest = speed_range(model.machine)
    source = nominal_source(model.machine, _T_RATING)

    def rated(T_out: float, speed: float) -> OperatingPoint:
        """Return a machine at rest for a point that is beyond the refrigerant's data."""
        values = {"speed": speed, "condenser.T_out": ZERO_CELSIUS + T_out}
        flows = {"condenser.m_flow": model.start.condenser.m_flow}
        try:
            inputs = single_inputs(heat_pump, Point("the example's size", source | values | flows))
        except InputError:
            return OperatingPoint()
        return heat_pump.steady(inputs, ignore_protection=True)

    points = rated(T_SUPPLY, fastest), rated(T_SUPPLY, slowest)
    capacity = max(point.condenser.Q_flow + point.engine.Q_flow for point in points)
    if capacity <= 0:
        raise InputError(
            f"the machine gives no heat at {T_SUPPLY:g} degC from a source at "
            f"{source['evaporator.T_in'] - ZERO_CELSIUS:g} degC; expected one that can heat "
            "radiators, since the export's capacity and example are sized there"
        )
    reached = [
        T_out
        for T_out in _CHARGING_TEMPERATURES
        if rated(T_out + _CHARGING_MARGIN, slowest).status == Status.RUNNING
    ]
    return Example(
        capacity=capacity,
        T_charging=max(reached, default=min(_CHARGING_TEMPERATURES)),
        reaches_T_charging=bool(reached),
        modulates=slowest < fastest / 2,
        T_source=max(source["evaporator.T_in"] - ZERO_CELSIUS, _T_GROUND),
    )
