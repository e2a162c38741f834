"""The heat pump in a building: tank, draws, house and borehole through a year, and its SPF."""

from building_demo.plant.plant import Plant
from building_demo.plant_file import load_plant
from building_demo.results.files import write_results
from building_demo.results.result import Result
from building_demo.simulation import simulate

__all__ = ["Plant", "Result", "load_plant", "simulate", "write_results"]
