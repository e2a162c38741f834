"""The built-in controller on floats, with sensors that a test sets."""

from dataclasses import dataclass, replace

from building_demo.control.interface import Sensors
from building_demo.inputs.surroundings import Surroundings
from support import kelvin

WINTER = Surroundings(T_outdoor=kelvin(-5))
COLD_ROOMS = {"T_supply": kelvin(20)}
COLD_TANK = {"T_tank_start": kelvin(40), "T_tank_stop": kelvin(35)}


@dataclass(frozen=True)
class Loops:
    """Stands in for `LoopSensors`, with the same water in both small loops."""

    water: float = kelvin(15)
    at_return: float = kelvin(50)
    ports = "desuperheater", "subcooler", "condenser"

    def T_to_machine(self, port):
        return kelvin(40)

    def T_unheated(self, port):
        return self.water

    def T_at_return(self, port):
        return self.at_return


SATISFIED = Sensors(
    T_air=kelvin(20),
    T_supply=kelvin(40),
    T_from_rooms=kelvin(28),
    T_tank_start=kelvin(52),
    T_tank_stop=kelvin(51),
    loops=Loops(),
    disinfection_begins=False,
    disinfection_is_pending=False,
    T_discharge=kelvin(70),
    is_running=False,
    has_tripped=False,
    run_time=0.0,
)


def commands_over(minutes, controller, outside=WINTER, **readings):
    state, history = controller.initial_state(outside), []
    for _ in range(minutes):
        state, commands = controller.step(state, replace(SATISFIED, **readings), outside)
        history.append(commands)
    return history
