"""A plant as a Gymnasium environment, for reinforcement learning. Importing this registers it."""

try:
    import gymnasium
except ModuleNotFoundError as error:
    if error.name != "gymnasium":
        raise
    raise ModuleNotFoundError(
        "The environment needs Gymnasium, which the extra gym installs. In the folder of "
        'heatpump-fmu, run: pip install ".[gym]"',
        name=error.name,
    ) from None

from building_demo.environment.plant_env import PlantEnv
from building_demo.environment.rewards import CostAndComfort

__all__ = ["CostAndComfort", "PlantEnv"]

gymnasium.register("HeatPumpPlant-v0", entry_point=f"{__name__}:{PlantEnv.__name__}")
