"""The two records on which a plant is stepped: its fixed numbers, and all that it remembers.

`assembly.py` makes them from a plant's description, and `wiring.py` steps them.
"""

from dataclasses import dataclass
from typing import Any

from building_demo.control.interface import Commands, Controller
from building_demo.control.overrides import Overrides
from building_demo.parts.backup_heater import BackupHeater
from building_demo.parts.disinfection import Disinfections
from building_demo.parts.ground import BoreholeField, GivenSource, GroundState
from building_demo.parts.hot_water import HotWater, HotWaterState, LoopSensors
from building_demo.parts.sinks import Sink
from building_demo.parts.space_heating import HeatingState, SpaceHeating
from building_demo.plant.grid import Rates
from building_demo.plant.meters import Meters
from heatpump_component import Inputs
from heatpump_component.core.tracing import Condition, Real
from heatpump_component.ports import Exchangers


@dataclass(frozen=True, kw_only=True)
class PlantModel:
    """A plant's parts and numbers for one length of step, without the machine. All are SI."""

    dt: Real
    controller: Controller[Any]
    sink: Sink
    hot_water: HotWater
    heating: SpaceHeating
    backup: BackupHeater
    source: BoreholeField | GivenSource
    source_flow: Real
    source_pump_power: Real
    standby_power: Real
    machine_follows: str | None
    """The machine's key `control.follows`, if it has its own control."""
    start_sensor_layer: Real
    stop_sensor_layer: Real
    T_disinfection: Real | None
    """The temperature that the weekly disinfection must reach, if the plant has one."""
    T_engine_limit: Real | None
    """The temperature beyond which the water takes no heat from a gas engine, if there is one."""
    T_plant_room: Real | None
    """The air around machine and vessels, or `None` if they stand in the heated rooms."""
    rates: Rates


@dataclass(frozen=True, kw_only=True)
class LastStep:
    """What is kept of the last step, for the results and so that the controller can decide anew."""

    control: Any
    """The controller's state before it decided on the coming step."""
    T_outdoor: Real
    T_supply: Real
    """The water that entered the emitter."""
    mode: Real = 0.0
    """A `Mode`."""
    T_discharge: Real = 0.0
    is_running: Condition = False
    has_tripped: Condition = False
    run_time: Real = 0.0


@dataclass(frozen=True, kw_only=True)
class PlantState:
    """A plant between two steps."""

    inputs: Inputs
    """What the machine gets in the coming step."""
    commands: Commands
    """What the controller has set for the coming step."""
    control: Any
    """The controller's own state, which only the controller reads."""
    heating: HeatingState
    hot_water: HotWaterState
    disinfections: Disinfections
    ground: GroundState
    Q_flow_expected: Exchangers[Real]
    """The heat flows on which the machine's next inlet temperatures rest. For each loop it is what
    its vessel got in the last step, and for the source what it gave when the machine last ran."""
    last_step: LastStep
    meters: Meters
    overrides: Overrides = Overrides()
    """What a user's controller has set. It holds until that sets something else."""


def loop_sensors(model: PlantModel, state: PlantState) -> LoopSensors:
    """Return the temperatures in the loops between the machine and the hot-water tanks."""
    return LoopSensors(model.hot_water, state.hot_water, state.Q_flow_expected)


def T_from_rooms(model: PlantModel, state: PlantState) -> Real:
    """Return the water or air that the condenser receives while it serves the rooms."""
    return model.sink.T_to_machine(
        T_return=model.heating.T_return(state.heating), T_air=state.heating.house.T_air
    )
