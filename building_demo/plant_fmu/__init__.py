"""The whole plant, with its weather, as a native FMU for a controller under test.

It holds no physics. It runs the same three kernels as `Simulation`, on the runtime and the FMI
layer of the machine's native FMU.

| File | Holds |
|---|---|
| `variables.py` | The overrides as inputs, and the observations and forecasts as outputs |
| `packing.py`, `unpacking.c` | The surroundings of every step, in a compact and exact form |
| `driver.c` | What `Simulation.advance` does, in C |
| `sources.py` | The C that is generated for one plant |
| `build.py` | Warming the plant up, and writing the file |
"""

from building_demo.plant_fmu.build import build_plant_fmu

__all__ = ["build_plant_fmu"]
