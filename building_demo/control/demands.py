"""What the rooms and the tank ask for, as the built-in controller's rules pass it on."""

from dataclasses import dataclass

from heatpump_component.core.tracing import Condition, Real, any_of


@dataclass(frozen=True, kw_only=True)
class CatchUp:
    """What the heat pump is granted to follow a set point that has moved, without the backup."""

    time_left: Real = 0.0
    """In seconds."""
    allowance: Real = 0.0
    """The kelvin by which the rooms may still be cold from a lowered set point."""


@dataclass(frozen=True, kw_only=True)
class RoomDemand:
    """What the rooms ask of the plant."""

    T_outdoor_damped: Real
    shortfall: Real = 0.0
    """The degree-minutes, in K s."""
    T_supply_set: Real = 0.0
    """The supply temperature that heating asks for."""
    T_wanted: Real = 0.0
    """What the condenser is to supply. It differs in cooling, and while a buffer stores heat."""
    band_used: Real = 0.0
    """With a given load, the share of the comfort band by which the rooms are too cold."""
    in_season: Condition = False
    """It is the season for either heating or cooling."""
    is_cooling: Condition = False
    calls: Condition = False
    """The rooms call for the compressor."""
    catch_up: CatchUp = CatchUp()


@dataclass(frozen=True, kw_only=True)
class TankDemand:
    """What the hot-water tank asks of the plant."""

    is_charging: Condition = False
    """The tank is on its way to the set point."""
    calls: Condition = False
    """The tank calls for heat, for a charge or for a disinfection."""
    is_barred: Condition = False
    """It is outside the hours in which the tank may be charged."""
    has_given_up_storing: Condition = False
    """The heat pump could not store heat in the tank, and does not try again for this urge."""


@dataclass(frozen=True, kw_only=True)
class BackupRole:
    """What the backup is to do if the rooms or the tank call for heat."""

    helps_rooms: Condition = False
    helps_tank: Condition = False
    is_alone: Condition = False
    """It is so cold outdoors that the backup takes the heat pump's place."""


@dataclass(frozen=True, kw_only=True)
class Demands:
    """The demands of rooms and tank, and the part that the backup is to take in meeting them."""

    rooms: RoomDemand
    tank: TankDemand = TankDemand()
    backup: BackupRole = BackupRole()

    @property
    def any_calls(self) -> Condition:
        """Whether the rooms or the tank call."""
        return any_of(self.rooms.calls, self.tank.calls)
