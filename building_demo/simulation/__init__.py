"""Running a plant: whole, with its baseline alongside, or a step at a time."""

from building_demo.simulation.compare import simulate
from building_demo.simulation.designing import designed
from building_demo.simulation.observation import Observation
from building_demo.simulation.stepping import Simulation, SimulationState

__all__ = ["Observation", "Simulation", "SimulationState", "designed", "simulate"]
