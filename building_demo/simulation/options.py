"""How long a plant is run, in what steps and on which engine; checked against the plant."""

import functools
import numbers
import warnings
from dataclasses import dataclass

import numpy as np

import fmu_src
from building_demo.inputs.weather import HOURS_IN_YEAR
from building_demo.parts.ground import LONGEST_LIFE
from building_demo.plant.plant import Plant
from heatpump_component import (
    HeatPump,
    HeatPumpWarning,
    InputError,
    Inputs,
    Machine,
    Status,
    Stream,
    model,
)
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.units import DAY, HOUR, ZERO_CELSIUS
from heatpump_component.cycle.kinds import COLD_START
from heatpump_component.rating.limits import explain

ENGINES = "fmu", "native", "direct"
DAYS_IN_YEAR = HOURS_IN_YEAR // 24
SHORTEST_STEP = 1.0  # s
MOST_ROWS = 1_000_000  # of a result's series, which then takes about 400 MB

_LONGEST_RUN = LONGEST_LIFE * DAYS_IN_YEAR * DAY  # s
_ROUNDING = 1e-9  # keeps a quotient that should be whole from being rounded up

# The protection stops which show that the water is too hot for the machine.
_TOO_HOT = Status.HIGH_PRESSURE, Status.DISCHARGE_TEMPERATURE, Status.ENVELOPE


@dataclass(frozen=True, kw_only=True)
class Options:
    """The checked options of a run. An engine takes its steps in blocks of an hour or less."""

    engine: str
    days: int
    interval: int
    """Seconds between the rows of the result."""
    block_steps: int
    """The number of steps in a block."""
    control_steps: int = 0
    """The number of steps between two calls of a user's controller, if there is one."""
    fmu: "fmu_src.BuiltFmu | None" = None
    """The file that holds the plant's machine. Without it, an engine builds its own."""

    @property
    def block(self) -> int:
        """The length of a block in seconds: an hour, or the interval if that is shorter."""
        return min(self.interval, int(HOUR))

    @property
    def step(self) -> float:
        """The length of a step in seconds."""
        return self.block / self.block_steps


def choose_engine(engine: str) -> str:
    """Return the engine that was asked for, or `direct` if that cannot run on this platform."""
    if engine not in ENGINES:
        raise InputError(f"engine is {quoted(engine)}; expected one of {', '.join(ENGINES)}")
    if engine == "fmu" and not fmu_src.has_python_fmu():
        notify("pythonfmu has no binary for this platform, so the engine direct runs instead.")
        return "direct"
    return engine


def choose_days(days: int | None, years: int | None) -> int:
    """Return the length of the run in days. It is a year if neither is given."""
    if days is not None and years is not None:
        raise InputError("days and years are both given; expected one of them")
    for name, value, most in (
        ("years", years, LONGEST_LIFE),
        ("days", days, LONGEST_LIFE * DAYS_IN_YEAR),
    ):
        if value is not None and not (1 <= value <= most and value == int(value)):
            raise InputError(f"{name} is {value}; expected a whole number, 1 to {most}")
    return int(days or (years or 1) * DAYS_IN_YEAR)


def choose_interval(interval: float, days: int) -> int:
    """Return the seconds between the rows of the series, if they fit the run."""
    divides_day = interval >= 1 and DAY % interval == 0 and interval == int(interval)
    if not (divides_day and (HOUR % interval == 0 or interval % HOUR == 0)):
        raise InputError(
            f"interval is {interval:g} s; expected whole seconds that divide an hour, "
            "or whole hours that divide a day"
        )
    if days * DAY / interval > MOST_ROWS:
        raise InputError(
            f"interval is {interval:g} s, which gives {days * DAY / interval:,.0f} rows; "
            f"expected at most {MOST_ROWS:,}"
        )
    return int(interval)


def check_is_plant(plant: object) -> None:
    """Refuse the name of a plant in its place, which the command line would take."""
    if not isinstance(plant, Plant):
        raise InputError(f'plant is {plant!r}; expected a Plant, such as load_plant("house")')


def check_step(step: float) -> None:
    """Refuse a length of step that no plant could take."""
    if not SHORTEST_STEP <= step <= DAY:
        raise InputError(f"step is {step:g} s; expected {SHORTEST_STEP:g} to {DAY:g} s")


def choose_block_steps(
    plants: list[Plant], step: float, interval: int, must_divide: float | None = None
) -> int:
    """Return the fewest steps in a block that are short enough for the user and for all plants.

    `must_divide` is a time in seconds that is to be a whole number of steps, if that can be had.
    """
    check_step(step)
    longest, reason = min(plant.longest_step() for plant in plants)
    if longest < SHORTEST_STEP:
        raise InputError(
            f"the plant needs steps of {longest:.2g} s, because {reason}; expected "
            f"{SHORTEST_STEP:g} s or more. Lower that loop's m_flow, or give it more water"
        )
    block = min(interval, HOUR)
    count = int(np.ceil(block / min(step, longest) - _ROUNDING))
    if longest >= step:
        reason = f"steps must divide {block:g} s"
    if must_divide is not None and must_divide == int(must_divide):
        in_common = int(np.gcd(int(block), int(must_divide)))
        parts = int(block) // in_common
        if count % parts:
            count += parts - count % parts
            of_controller = f"steps must divide a controller's interval of {must_divide:g} s"
            reason = f"{reason}, and {of_controller}" if longest < step else of_controller
    if not np.isclose(block / count, step):
        notify(f"The step is {block / count:.4g} s instead of {step:g} s: {reason}.")
    return count


def check_control_interval(seconds: float) -> None:
    """Refuse a time between the calls of a controller that no length of step could divide."""
    if not (
        isinstance(seconds, numbers.Real) and 1 <= seconds <= _LONGEST_RUN and seconds % 1 == 0
    ):
        raise InputError(
            f"control_interval is {seconds!r}; expected a whole number of seconds, 1 or more"
        )


def whole_steps(name: str, seconds: float, step: float) -> int:
    """Return the number of steps in a time, or refuse a time that is no whole number of them."""
    is_in_range = isinstance(seconds, numbers.Real) and 0 < seconds <= _LONGEST_RUN
    steps = round(seconds / step) if is_in_range else 0
    if steps < 1 or abs(steps * step - seconds) > _ROUNDING * seconds:
        raise InputError(
            f"{name} is {seconds!r}; expected seconds that are a multiple of the step, {step:g} s, "
            f"up to {LONGEST_LIFE} years"
        )
    return steps


def check_set_point(plant: Plant) -> None:
    """Refuse a tank that nothing can charge, before a year of tripping shows the same."""
    if not (limit := _limit_at(plant, plant.tank.set_point)):
        return
    problem = (
        f"tank.set_point is {plant.tank.set_point - ZERO_CELSIUS:g} degC, which is beyond the "
        f"machine {plant.machine.name} ({limit})"
    )
    if plant.backup.available_power == 0:
        raise InputError(
            f"{problem}, and there is no backup.power; lower the set point or add a backup"
        )
    notify(f"{problem}; the backup must finish every charge.")


def check_boost(plant: Plant) -> None:
    """Tell of a tank that the machine can charge, but not to the temperature for storing heat."""
    control, T_set = plant.control, plant.tank.set_point
    if control.strategy == "standard" and not control.sg_ready_file:
        return
    if (limit := _limit_at(plant, T_set + control.tank_boost)) and not _limit_at(plant, T_set):
        notify(
            f"control.tank_boost is {control.tank_boost:g} K, which takes the tank beyond the "
            f"machine {plant.machine.name} ({limit}); its protection will end such charges."
        )


def _limit_at(plant: Plant, T_tank: float) -> str | None:
    """Return the limit that keeps the machine from heating a tank that is so hot, if any."""
    if not plant.sink.serves_tank(to_tank=True):
        return None
    inputs = Inputs(
        evaporator=Stream(plant.ground.temperature, plant.source_flow),
        condenser=Stream(T_tank, plant.loops.condenser.m_flow),
    )
    if _plainly_runs(plant.machine, inputs):
        return None
    heat_pump = HeatPump(plant.machine)
    return explain(heat_pump, inputs) if heat_pump.steady(inputs).status in _TOO_HOT else None


@functools.lru_cache(maxsize=128)  # most cases of a study share machine and set point
def _plainly_runs(machine: Machine, inputs: Inputs) -> bool:
    """Try a point on floats. That takes 20 ms, and saves most first runs compiling a kernel."""
    try:
        _, point = model.steady((machine.without_control(), False), COLD_START, inputs)
    except (ArithmeticError, ValueError):  # where a kernel would go on with an infinity
        return False
    return point.status == Status.RUNNING


def notify(message: str, category: type[HeatPumpWarning] = HeatPumpWarning) -> None:
    """Tell the user something, as a warning."""
    warnings.warn(message, category, stacklevel=1)
