"""The terms in which `ledger.py` declares a flow of energy, and what its lines can read."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Enum, IntEnum, auto

from building_demo.control.interface import Commands
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.backup_heater import BackupHeater
from building_demo.parts.hot_water import HotWaterHeats
from building_demo.parts.space_heating import HeatingFlows
from building_demo.plant.machine_signals import MachineSignals
from heatpump_component import Outputs
from heatpump_component.core.tracing import Condition, Real


class Carrier(Enum):
    """The form that the energy has. It decides the price of what is bought."""

    ELECTRICITY = auto()
    FUEL = auto()
    """Counted by its lower heating value."""
    HEAT = auto()
    COLD = auto()
    """Heat that is taken from the rooms."""


class Use(Enum):
    """What a flow is to the plant. It decides where the flow counts."""

    BOUGHT = auto()
    """A consumer. It enters the energy balance, the bill and the denominator of the SPF."""
    TOTAL = auto()
    """The sum of all that is `BOUGHT` of one carrier."""
    FOR_COOLING = auto()
    """The part of a consumer that counts against the cooling SPF, and not the heating SPF."""
    TAKEN = auto()
    """Heat that the machine takes from its source."""
    MADE = auto()
    """Heat from the machine or the backup: the numerator of the SPFs H1 to H4."""
    DELIVERED = auto()
    """What reaches rooms and taps: the numerator of the system SPF or the cooling SPF."""
    UNMET = auto()
    """Demand that the plant did not meet."""
    FREE = auto()
    """Heat that enters the energy balance from the ground, the sun or the occupants."""
    DRYING = auto()
    """The latent heat of moisture that condenses. It enters the balance, and cools no room."""
    LOST = auto()
    """Heat that leaves the energy balance."""
    STORAGE_LOSS = auto()
    """Heat from vessels and pipes. It leaves the energy balance, unless it warms the house."""
    STORED = auto()
    """The gain of all heat capacities, which closes the energy balance."""
    METERED = auto()
    """Electricity of the whole house. It enters neither the plant's balance nor an SPF, and has a
    column only if the plant has PV or a household."""
    DETAIL = auto()
    """A part of other flows, which has a column of its own but is in no sum."""


class Boundary(IntEnum):
    """The system boundaries of the SPF. Each holds all that the ones before it hold."""

    H1 = 1
    """The heat pump, with its controls."""
    H2 = 2
    """Also the source's pump or fans."""
    H3 = 3
    """Also the backup heater."""
    H4 = 4
    """Also all other pumps and auxiliaries."""


class Listed(Enum):
    """When a flow has a row in the terminal's summary and the report, if its use has a table."""

    ALWAYS = auto()
    UNLESS_ZERO = auto()
    IF_PLANT_COOLS = auto()
    NEVER = auto()


@dataclass(frozen=True, kw_only=True)
class Step:
    """What happened in one step: all from which a flow's `power` may follow. Powers are in W."""

    dt: Real
    outside: Surroundings
    commands: Commands
    """Those that held during the step."""
    machine: MachineSignals
    hot_water: HotWaterHeats
    rooms: HeatingFlows
    backup: BackupHeater
    Q_flow_backup: Real
    Q_flow_dumped: Real
    """The heat of a gas engine for which the water after the condenser was too hot."""
    Q_flow_to_tank: Real
    """The heat of condenser, gas engine and backup that the valve led to the hot-water tank."""
    Q_flow_to_heating: Real
    """The rest of their heat, which went to the emitter or the buffer."""
    Q_flow_ground: Real
    P_standby: Real
    P_source_pump: Real
    P_condenser_pump: Real
    P_loop_pumps: Real
    """The pumps of condenser, desuperheater and subcooler."""
    P_other_pumps: Real
    """All pumps but the source's, so with the condenser's."""
    condenser_serves_tank: Condition
    is_for_cooling: Condition
    """It is the cooling season, and the machine is not taking a turn for hot water."""
    too_cold: Real
    """The kelvin by which the rooms end the step below their comfort band."""
    too_warm: Real
    """The kelvin by which they end it above that band."""


@dataclass(frozen=True, kw_only=True)
class Readout:
    """Totals that need no meter of the plant: all from which a flow's `reading` may follow.

    They are in joules. Heat in a store is counted from an arbitrary zero.
    """

    machine: Outputs
    stored: Real
    """The heat in machine, vessels, house and brine."""
    heat_in_store: Real
    """The heat that is made, but has not yet reached rooms or taps."""
    cold_in_store: Real
    """The cold that is made, but has not yet reached the rooms."""


@dataclass(frozen=True)
class Flow:
    """One line of the ledger. Its energy is the integral of `power`, plus `reading`."""

    name: str
    """Its key in JSON and, with " [kWh]", its column in CSV."""
    carrier: Carrier
    use: Use
    boundary: Boundary | None = None
    """The narrowest SPF boundary that holds it, if it is `BOUGHT` or `MADE`."""
    _: KW_ONLY
    power: Callable[[Step], Real] | None = None
    """Its mean over a step, in watts. This is traced, and the plant keeps a meter for it."""
    reading: Callable[[Readout], Real] | None = None
    """Its total since the start, in joules, where the machine or a temperature tells that."""
    label: str = ""
    """What people read; left out, the name with spaces."""
    ends_in_plant: bool = False
    """The energy of a flow that is `BOUGHT` or `DELIVERED` stays within the energy balance, in
    machine, water or house. Otherwise it leaves at once, as the heat of a pump's motor does."""
    part_of: str | None = None
    """The consumer of which a flow `FOR_COOLING` is a part."""
    shortfall_of: str | None = None
    """The `DELIVERED` flow whose demand an `UNMET` flow, named "unmet_SERVICE", has missed."""
    needs_cooling: bool = False
    """Only a plant that cools has this flow."""
    has_column: bool = True
    """One consumer of each carrier may go without. It is what the others leave of the total."""
    listed: Listed = Listed.ALWAYS

    def __post_init__(self) -> None:
        assert (self.boundary is not None) == (self.use in (Use.BOUGHT, Use.MADE)), self.name
        assert (self.part_of is not None) == (self.use is Use.FOR_COOLING), self.name
        assert (self.shortfall_of is not None) == (self.use is Use.UNMET), self.name
        assert bool(self.power or self.reading) != (self.use is Use.TOTAL), self.name

    def is_within(self, boundary: Boundary) -> bool:
        """Tell whether the SPF of this boundary counts the flow."""
        return self.boundary is not None and self.boundary <= boundary

    @property
    def title(self) -> str:
        """The label, or else the name with spaces."""
        return self.label or self.name.replace("_", " ")
