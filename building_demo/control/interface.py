"""What passes between the plant and its controller.

At the end of each step the plant reads its `Sensors` and calls

    controller.step(state, sensors, surroundings) -> state, commands

The `Commands` then hold throughout the next step. The plant keeps the controller's state with its
own, but never looks into it, so any `Controller` can take the place of the built-in one.

A controller is traced with the rest of the plant. It and its state must therefore be records, and
its `step` must make its choices with `where` and `only_if`. It is given no clock, so one that
counts time keeps the length of a step as a field.

The wiring enforces only the limits of the parts themselves, such as the backup's thermostat. It is
the controller that must honour a plant's set points, `tank.max_temperature`, the backup's mode, and
the schedules, which come with the `Surroundings`.

If a user's controller changes its overrides between two steps, the plant calls `step` again with
the same state, and uses the new commands. So an override acts without delay.
"""

from dataclasses import dataclass
from typing import Protocol, TypeVar

from building_demo.control.overrides import Overrides
from building_demo.inputs.surroundings import Surroundings
from building_demo.parts.hot_water import LoopSensors
from heatpump_component.core.tracing import Condition, Real
from heatpump_component.ports import Ports, for_each_port

ControllerState = TypeVar("ControllerState")

ALL_PUMPS_OFF: Ports[Condition] = for_each_port(lambda _: False)


@dataclass(frozen=True, kw_only=True)
class Sensors:
    """What a controller can know of the plant at the end of a step. Temperatures are in kelvin."""

    T_air: Real
    """The air in the rooms."""
    T_supply: Real
    """The water that goes to the emitter or, if there is a buffer, the middle of the buffer."""
    T_from_rooms: Real
    """The water or air that the condenser receives while it serves the rooms."""
    T_tank_start: Real
    """The hot-water tank, at the height of `tank.start_sensor`."""
    T_tank_stop: Real
    """The hot-water tank, at the height of `tank.stop_sensor`."""
    loops: LoopSensors
    """The water in each loop between the machine and the hot-water tanks."""
    disinfection_begins: Condition
    """The weekly time for disinfection has begun in this step."""
    disinfection_is_pending: Condition
    """It is the time for disinfection, and the tank has not yet reached that temperature."""
    T_discharge: Real
    """The refrigerant after the compressor."""
    is_running: Condition
    """The compressor runs, be it to heat, to cool or to defrost."""
    has_tripped: Condition
    """The compressor was asked to run, but the machine's protection has stopped it."""
    run_time: Real
    """The compressor's running time since the simulation began, in seconds."""
    overrides: Overrides = Overrides()
    """What a user's controller has set for the coming step."""


@dataclass(frozen=True, kw_only=True)
class Commands:
    """The setting of everything that a controller can move. The defaults are a plant at rest."""

    speed: Real = 0.0
    """The compressor's speed, as a share of its rated speed. Zero stops it."""
    T_out_set: Real = 0.0
    """The supply temperature, in kelvin, for a machine with its own control. `speed` is then the
    most that it may use. Zero leaves the speed to `speed`, as it is in any other machine."""
    machine_cools: Condition = False
    """The machine's reversing valve stands in the position for cooling. Set `is_cooling_season`
    with it. A run fails if the machine cools in a plant that has no section `[cooling]`."""
    pumps: Ports[Condition] = ALL_PUMPS_OFF
    """Whether water, brine or air is driven through each port of the machine, at its set flow."""
    circulation_pump: Condition = True
    """The pump of the hot-water circulation may run. It does so within `circulation.hours`."""
    to_tank: Condition = False
    """The three-way valve leads the heated water to the hot-water tank, not to the emitter."""
    T_supply_set: Real = 0.0
    """The temperature at which a buffer's mixing valve aims, in kelvin. Zero closes the valve."""
    is_cooling_season: Condition = False
    """The emitter is changed over to cooling, so what the plant spends on it counts as cooling."""
    backup_on: Condition = False
    """The backup heater is on. Its own thermostat still limits the water's temperature."""


class Controller(Protocol[ControllerState]):
    """The rules by which a plant is run."""

    def initial_state(self, outside: Surroundings) -> ControllerState:
        """Return what the controller remembers at the start, when the plant is at rest."""
        ...

    def step(
        self, state: ControllerState, sensors: Sensors, outside: Surroundings
    ) -> tuple[ControllerState, Commands]:
        """Return the new state and the commands, given the step that has just ended."""
        ...
