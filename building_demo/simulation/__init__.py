"""Running a plant, with its baseline alongside."""

from building_demo.simulation.compare import simulate

__all__ = ["simulate"]
