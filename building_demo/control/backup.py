"""The backup heater: when it helps the heat pump, and when it works alone.

Rules:

- It helps to heat the rooms when their degree-minutes exceed those that start the compressor by
  `backup.degree_minutes`. It stops when they have fallen by `heating.degree_minutes` again. With a
  given load it also helps when the rooms have nearly used up their comfort band.
- It gives that help only below `backup.bivalence_temperature`, if that is stated, and never in the
  cooling season.
- It helps with a charge of the tank from the moment that the machine's protection stops the
  compressor, until that charge is complete.
- In the mode "alternative" it works alone below `backup.bivalence_temperature`, and in the mode
  "partly-parallel" below `backup.cut_off_temperature`.
- While the plant is blocked, an electric backup is off, but a boiler may run.
- In the mode "monovalent" it never runs.

Source: the modes carry the trade's usual names. The rules are our own, and all numbers are our
estimates.
"""

from dataclasses import dataclass

from building_demo.control.demands import BackupRole, RoomDemand, TankDemand
from building_demo.control.switching import degree_minutes, latch
from building_demo.inputs.surroundings import Surroundings
from heatpump_component import InputError
from heatpump_component.core.schema.declarations import choice, quantity, temperature
from heatpump_component.core.tracing import Condition, Real, all_of, any_of, negate

_BAND_THAT_CALLS = 0.9  # share of the comfort band, with a given load
_CHANGEOVER_BAND = 1.0  # K outdoors, between leaving the heat pump and going back to it

# For each mode in which the backup can work alone, the key that says below what temperature.
_ALONE_BELOW = {"alternative": "bivalence_temperature", "partly-parallel": "cut_off_temperature"}


@dataclass(frozen=True, kw_only=True)
class Backup:
    """The section `[backup]` of a plant file: a heater after the condenser, and its control."""

    kind: str = choice(
        default="electric",
        options=("electric", "boiler"),
        about="Kind of backup heater: an electric element, or a boiler that burns fuel",
    )
    power: Real = quantity(
        "W",
        shown="kW",
        low=0,
        high=1e7,
        default=6e3,
        about="Most heat that the backup heater gives to the water after the condenser",
    )
    boiler_efficiency: Real = quantity(
        low=0.3,
        high=1.15,
        default=0.95,
        about="Heat of a backup boiler over the lower heating value of its fuel",
    )
    mode: str = choice(
        default="parallel",
        options=("monovalent", "alternative", "parallel", "partly-parallel"),
        about="What heats below the bivalence temperature: the heat pump alone (monovalent), the "
        "backup alone (alternative), both (parallel), or both down to the cut-off temperature and "
        "then the backup alone (partly-parallel)",
    )
    bivalence_temperature: Real | None = temperature(
        celsius=(-50, 30),
        default=None,
        about="Outdoor temperature below which the backup may heat the rooms; left out, it helps "
        "whenever it is needed",
    )
    cut_off_temperature: Real | None = temperature(
        celsius=(-50, 30),
        default=None,
        about="Outdoor temperature below which the heat pump stops in the mode partly-parallel; "
        "the other modes do not need it",
    )
    degree_minutes: Real = degree_minutes(
        default=600,
        about="Shortfall beyond heating.degree_minutes at which the backup helps to heat the rooms",
    )
    max_temperature: Real | None = temperature(
        celsius=(30, 98),
        default=None,
        about="Hottest water that the backup supplies; left out, 80 degC or 10 K above the plant's "
        "highest set point, whichever is more, and at most 98 degC",
    )

    @property
    def available_power(self) -> Real:
        """The most heat that the backup gives in its mode, in watts."""
        return 0.0 if self.mode == "monovalent" else self.power

    @property
    def T_alone(self) -> Real | None:
        """The outdoor temperature below which the backup works without the heat pump, if any."""
        key = _ALONE_BELOW.get(self.mode)
        return getattr(self, key) if key else None

    def check(self) -> None:
        """Refuse a mode that lacks the temperature at which it changes over."""
        if self.mode in _ALONE_BELOW and self.T_alone is None:
            raise InputError(f"backup.{_ALONE_BELOW[self.mode]} is missing; {self.mode} needs it")


@dataclass(frozen=True, kw_only=True)
class BackupRules:
    """The rules at the top of this module, with the numbers of one plant."""

    settings: Backup
    shortfall_on: Real
    """The rooms' degree-minutes at which the backup begins to help, in K s."""
    shortfall_off: Real
    """The rooms' degree-minutes at which it stops helping, in K s."""

    @property
    def exists(self) -> Condition:
        """Whether the plant has a backup that can give any heat."""
        return self.settings.available_power > 0

    def step(
        self,
        before: BackupRole,
        rooms: RoomDemand,
        tank: TankDemand,
        outside: Surroundings,
        *,
        tripped_on_tank: Condition,
    ) -> BackupRole:
        """Return the backup's role after a step."""
        helps_rooms = latch(
            before.helps_rooms,
            on=any_of(rooms.shortfall >= self.shortfall_on, rooms.band_used > _BAND_THAT_CALLS),
            off=rooms.shortfall <= self.shortfall_off,
        )
        if (T_bivalence := self.settings.bivalence_temperature) is not None:
            helps_rooms = all_of(helps_rooms, outside.T_outdoor < T_bivalence)

        is_alone: Condition = False
        if (T_alone := self.settings.T_alone) is not None:
            is_mild = outside.T_outdoor > T_alone + _CHANGEOVER_BAND
            is_alone = latch(before.is_alone, on=outside.T_outdoor < T_alone, off=is_mild)

        return BackupRole(
            helps_rooms=all_of(helps_rooms, negate(rooms.is_cooling)),
            helps_tank=all_of(tank.is_charging, any_of(before.helps_tank, tripped_on_tank)),
            is_alone=is_alone,
        )

    def may_run(self, *, is_blocked: Condition) -> Condition:
        """Tell whether the backup can be switched on now."""
        has_supply = any_of(negate(is_blocked), self.settings.kind == "boiler")
        return all_of(has_supply, self.exists)
