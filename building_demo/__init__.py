"""The heat pump in a building: tank, draws, house and borehole through a year, and its SPF."""

from typing import TYPE_CHECKING

from heatpump_component.core.lazy_names import lazy_names

if TYPE_CHECKING:
    from building_demo.monitoring.files import write_replay
    from building_demo.monitoring.result import Replay
    from building_demo.monitoring.run import replay
    from building_demo.plant.modes import Mode
    from building_demo.plant.plant import Plant
    from building_demo.plant_file import load_plant
    from building_demo.plant_fmu import build_plant_fmu
    from building_demo.results.cautions import Advice
    from building_demo.results.files import write_results
    from building_demo.results.result import Result
    from building_demo.results.uncertainty import Uncertainty
    from building_demo.simulation import (
        Observation,
        Simulation,
        SimulationState,
        designed,
        simulate,
    )
    from building_demo.studies.cases import RunOptions
    from building_demo.studies.optimise import optimise
    from building_demo.studies.study import Study, load_study
    from building_demo.studies.sweep import sweep
    from building_demo.studies.uncertainty import with_uncertainty
else:
    __getattr__, __dir__ = lazy_names(__name__)

__all__ = [
    "Advice",
    "Mode",
    "Observation",
    "Plant",
    "Replay",
    "Result",
    "RunOptions",
    "Simulation",
    "SimulationState",
    "Study",
    "Uncertainty",
    "build_plant_fmu",
    "designed",
    "load_plant",
    "load_study",
    "optimise",
    "replay",
    "simulate",
    "sweep",
    "with_uncertainty",
    "write_replay",
    "write_results",
]
