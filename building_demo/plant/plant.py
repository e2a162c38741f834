"""The plant, as its file describes it: a machine with house, tank, draws, borehole and controls."""

from dataclasses import dataclass, field, replace
from typing import Any

from building_demo.control.backup import Backup
from building_demo.control.cooling import Cooling
from building_demo.control.heating_settings import Heating
from building_demo.control.settings import Control
from building_demo.inputs import schedules
from building_demo.inputs.draws import Draws
from building_demo.inputs.household import Household
from building_demo.inputs.pv import PV
from building_demo.inputs.series import Series
from building_demo.inputs.weather_files import WeatherSource
from building_demo.parts.connections import Connection, connection
from building_demo.parts.ground import Ground
from building_demo.parts.house import Emitter, House
from building_demo.parts.loops import Loop, Loops
from building_demo.parts.sinks import IndoorUnit, Sink, WaterCircuit
from building_demo.parts.tank import Circulation, Legionella, Tank
from building_demo.parts.vessel import Vessel
from building_demo.plant.checks import check_plant
from building_demo.plant.derivation import Derivation
from building_demo.plant.economics import Economics
from building_demo.plant.step_limit import longest_step
from heatpump_component import Machine
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.schema.declarations import choice, quantity, section
from heatpump_component.core.schema.keys import Pairs
from heatpump_component.core.schema.units import ATMOSPHERE, ZERO_CELSIUS
from heatpump_component.core.tracing import Real
from heatpump_component.ports import SINKS

# Our estimates for the thermostat of a backup heater, where the plant file does not state it.
_USUAL_BACKUP_LIMIT = ZERO_CELSIUS + 80  # K
_HIGHEST_BACKUP_LIMIT = ZERO_CELSIUS + 98  # K
_BACKUP_HEADROOM = 10.0  # K above a set point, so that the water can reach it

# Our estimate: about 1000 W/K for a unit of 7 kW. A coil is sized by the heat pump, and so by its
# flow. docs/validation.md, "Whole plants, from design data", compares it with monitored homes.
_USUAL_COIL = 3000.0  # W/K for each kg/s


def _baseline_height(place: str) -> float | None:
    about = f"{place} in the baseline, as a share of the tank's height; left out, as in the plant"
    height: float = quantity(low=0, high=1, default=None, about=about)
    return height


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """The heights in the tank of the plant without a subcooler, which other heights may suit."""

    leaves_at: Real | None = _baseline_height("Place where the condenser's water leaves the tank")
    returns_at: Real | None = _baseline_height("Place where the condenser's water enters the tank")
    start_sensor: Real | None = _baseline_height("Place of the sensor that starts a charge")
    stop_sensor: Real | None = _baseline_height("Place of the sensor that ends a charge")

    def completed(self, condenser: Loop, tank: Tank) -> "Baseline":
        """Return the heights, with the plant's own for those that are left out."""
        of_plant = Baseline(
            leaves_at=condenser.leaves_at,
            returns_at=condenser.returns_at,
            start_sensor=tank.start_sensor,
            stop_sensor=tank.stop_sensor,
        )
        stated = {key: height for key, height in vars(self).items() if height is not None}
        return replace(of_plant, **stated)


BASELINE_OF_FORMAT_1 = Baseline(leaves_at=0.2, returns_at=0.5, start_sensor=0.6, stop_sensor=0.3)
"""Release 0.1.0 wrote these into every file. They complete a `[baseline]` of that format."""


@dataclass(frozen=True, kw_only=True)
class Plant:
    """A heat pump in a building. All numbers are SI.

    The defaults describe a detached house in central Europe, and are those of a file of format 1.
    Only `load_plant` gives those of format 2, which follow monitored homes and the weather's site.
    """

    machine: Machine
    name: str = choice(default="plant", about="Name of the plant, as shown in its results")
    blocked_hours: str = choice(
        default="",
        about="Hours of the day in which the compressor and an electric backup are cut off, such "
        'as "11:00-12:00, 17-19", or "Mon-Fri 17-19"',
    )
    pump_efficiency: Real = quantity(
        low=0.01,
        high=1,
        default=0.3,  # our estimate for small circulators
        about="Efficiency with which the pumps overcome the machine's own pressure drops, if the "
        "machine states any",
    )
    columns: Pairs | None = choice(
        default=None,
        about="Your headings for our columns, in the tables that the plant reads, as in "
        '{ "Q_flow [W]" = "Heating", time = "Date" }',
    )
    tables: TableOptions = section(
        default=NO_OPTIONS, about="What the tables that the plant reads leave open"
    )
    weather: WeatherSource = section(default=WeatherSource(), about="The weather and the site")
    house: House = section(default=House(), about="The building, as one heated zone")
    emitter: Emitter = section(
        default=Emitter(),
        about="The floor heating, radiators or indoor unit, which also sets the heating curve",
    )
    heating: Heating = section(default=Heating(), about="The control of space heating")
    cooling: Cooling | None = section(
        default=None,
        about="The control of space cooling by a reversible machine; left out, there is no cooling",
    )
    tank: Tank = section(default=Tank(), about="The hot-water tank and its thermostat")
    draws: Draws = section(
        default=Draws(), about="The hot water that is drawn at the taps, through a mixing valve"
    )
    buffer: Vessel | None = section(
        default=None,
        about="A buffer tank between the condenser and a heating circuit with a mixing valve; left "
        "out, the condenser feeds the emitter directly",
    )
    preheat: Vessel | None = section(
        default=None,
        about="A preheat tank before the hot-water tank, which the subcooler charges over its "
        "whole height; left out, the mains feed the hot-water tank directly",
    )
    circulation: Circulation | None = section(
        default=None, about="A circulation loop that keeps the taps hot; left out, there is none"
    )
    legionella: Legionella | None = section(
        default=None,
        about="A weekly hot charge that disinfects the tank; left out, there is none",
    )
    loops: Loops = section(
        default=Loops(), about="The pumped loops between the heat pump and the tank"
    )
    ground: Ground = section(
        default=Ground(), about="The source of heat, unless the machine takes it from outdoor air"
    )
    backup: Backup = section(
        default=Backup(),
        about="The backup heater, which helps with space heating and completes any charge of the "
        "tank that a protection stop cut short",
    )
    baseline: Baseline = section(
        default=Baseline(),
        about="The tank's connections and sensors in the baseline, which is the same plant "
        "without desuperheater and subcooler",
    )
    economics: Economics | None = section(
        default=None,
        about="Prices, and factors for primary energy and CO2; left out, no costs are reported",
    )
    control: Control = section(
        default=Control(), about="How the plant answers prices, its own PV and the grid's operator"
    )
    pv: PV | None = section(
        default=None, about="A photovoltaic array behind the same meter; left out, there is none"
    )
    household: Household | None = section(
        default=None,
        about="The other use of electricity behind the same meter; left out, there is none",
    )

    stated_keys: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Dotted keys that are never derived, even where they hold their default. A file sets these."""
    outdated_defaults: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Dotted keys that a file of format 1 leaves out, and whose defaults have changed since."""
    known_heat_loss: float | None = None
    """In W/K. It takes the place of the search for the annual demand, as in a study's cases."""
    derivation: Derivation = field(default=Derivation(), compare=False, repr=False)
    """Which numbers `designed` has derived, and why."""

    @property
    def table_options(self) -> TableOptions:
        return replace(self.tables, columns=self.columns or ())

    @property
    def sinks(self) -> tuple[str, ...]:
        """The ports at which this machine gives its refrigerant's heat. Each has a loop."""
        present = {port: self.machine.exchanger(port) for port in SINKS}
        return tuple(port for port, exchanger in present.items() if exchanger and exchanger.UA > 0)

    @property
    def sink(self) -> Sink:
        """The part through which the condenser's heat reaches the rooms."""
        return IndoorUnit() if self.machine.condenser.is_air else WaterCircuit()

    @property
    def losses_warm_house(self) -> bool:
        """Whether the house gains the heat that vessels and pipes lose.

        A given load is what the emitter must deliver, so with one nothing is recovered.
        """
        return self.tank.inside and not self.house.has_given_load

    @property
    def has_boreholes(self) -> bool:
        """Whether boreholes are simulated. Any other source has a given temperature."""
        is_given = self.machine.has_air_source or self.ground.temperature_file is not None
        return self.ground.kind == "boreholes" and not is_given

    @property
    def source_flow(self) -> float:
        """The flow through the evaporator in kg/s: its fan's rated flow, or else the ground's."""
        evaporator = self.machine.evaporator
        if self.machine.has_air_source and evaporator.m_flow_rated:
            return float(evaporator.m_flow_rated * (evaporator.p_air / ATMOSPHERE))
        return self.ground.m_flow

    @property
    def T_backup_limit(self) -> float:
        """The hottest water that the backup supplies."""
        if self.backup.max_temperature is not None:
            return self.backup.max_temperature
        set_points = [self.tank.set_point, self.completed().emitter.design_supply_temperature]
        if self.legionella:
            set_points.append(self.legionella.temperature)
        needed = min(max(set_points) + _BACKUP_HEADROOM, _HIGHEST_BACKUP_LIMIT)
        return max(_USUAL_BACKUP_LIMIT, needed)

    def completed(self) -> "Plant":
        """Return the plant with the numbers that follow from others filled in."""
        return replace(
            self,
            emitter=self.emitter.completed(self.house),
            baseline=self.baseline.completed(self.loops.condenser, self.tank),
        )

    def at_altitude(self, altitude: float | None) -> "Plant":
        """Return the plant with the outdoor air of the standard atmosphere at this height [m].

        A machine that states its own `air_pressure` keeps it.
        """
        evaporator = self.machine.evaporator
        if not (altitude and self.machine.has_air_source and evaporator.air_pressure is None):
            return self
        from fluids.atmosphere import ATMOSPHERE_1976

        evaporator = replace(evaporator, air_pressure=ATMOSPHERE_1976(altitude).P)
        return replace(self, machine=replace(self.machine, evaporator=evaporator))

    def as_baseline(self) -> "Plant":
        """Return the same plant, at the same set points, without desuperheater and subcooler."""
        return self.without("desuperheater", "subcooler")

    def without(self, *ports: str) -> "Plant":
        """Return the plant without the exchangers at these ports, and without their loops.

        If no subcooler is left, the preheat tank goes too, and `baseline` gives the heights of the
        tank's connections and sensors.
        """
        removed: dict[str, Any] = {port: None for port in ports if port in self.sinks}
        if not removed:
            return self
        plant = replace(self, machine=replace(self.machine, **removed))
        if "subcooler" in plant.sinks:
            return plant
        heights: Any = self.completed().baseline
        condenser = replace(
            self.loops.condenser, leaves_at=heights.leaves_at, returns_at=heights.returns_at
        )
        return replace(
            plant,
            preheat=None,
            loops=replace(self.loops, condenser=condenser),
            tank=replace(
                self.tank, start_sensor=heights.start_sensor, stop_sensor=heights.stop_sensor
            ),
        )

    def schedules(self) -> dict[str, Series]:
        """Return the timers that the plant has, by their names among the `Surroundings`.

        Each counts its time from the start of a Monday.
        """
        timers = {}
        if self.heating.setback_hours:
            timers["setback"] = schedules.hours(
                "heating.setback_hours", self.heating.setback_hours, within=self.heating.setback
            )
        if self.tank.hours.strip():
            timers["tank_is_barred"] = schedules.hours(
                "tank.hours", self.tank.hours, within=0.0, outside=1.0
            )
        if self.blocked_hours:
            timers["blocked"] = schedules.hours("blocked_hours", self.blocked_hours)
        if self.circulation:
            timers["circulating"] = schedules.hours("circulation.hours", self.circulation.hours)
        if cycle := self.legionella:
            timers["disinfecting"] = schedules.weekly(
                cycle.weekday, cycle.start, cycle.longest_time
            )
        return timers

    def coil_UA(self, port: str) -> Real | None:
        """Return the UA [W/K] of the coil through which a port heats the tank, if it has one."""
        loop = self.loops[port]
        charges_tank = port == "condenser" and self.sink.serves_tank(to_tank=True)
        if charges_tank and self.tank.usual_coil and loop.coil_UA is None:
            return _USUAL_COIL * loop.m_flow
        return loop.coil_UA

    def connection(self, port: str) -> Connection:
        """Return the loop from a port of the machine, joined to its vessel."""
        loop = self.loops[port]
        loop = replace(loop, pump_power=self.pump_power(port, loop.m_flow, loop.pump_power))
        loop = replace(loop, coil_UA=self.coil_UA(port))
        if port == "subcooler" and self.preheat:
            over_whole_height = replace(loop, leaves_at=0.0, returns_at=1.0)
            return connection(port, over_whole_height, "preheat", self.preheat)
        return connection(port, loop, "tank", self.tank)

    def pump_power(self, port: str, m_flow: float, for_the_rest: float) -> float:
        """Return the electric power of the pump that drives `m_flow` through a port, in watts.

        `for_the_rest` is the power that the plant file states, for all of the loop but the machine.
        We add what the machine's own pressure drop costs. A port with a built-in fan needs no pump.
        """
        exchanger = getattr(self.machine, port)
        if exchanger.fan_power is not None:
            return 0.0
        hydraulic_power: float = exchanger.pump_work(m_flow)
        return for_the_rest + hydraulic_power / self.pump_efficiency

    def longest_step(self) -> tuple[float, str]:
        """Return the step beyond which some water would pass the machine twice, and the reason."""
        return longest_step(self)

    def check(self) -> None:
        """Refuse numbers that are out of range or contradict each other."""
        check_plant(self)
