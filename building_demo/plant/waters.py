"""The places in a plant that hold water, which the model can follow only while it is liquid."""

from building_demo.parts.layers import Layers
from building_demo.plant.model import PlantModel, PlantState
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.core.tracing import Condition, all_of
from heatpump_component.parts.boiling import T_BOILING

T_FREEZING = ZERO_CELSIUS


def waters(model: PlantModel, state: PlantState) -> dict[str, Layers]:
    """Return the temperatures of the layers in each such place."""
    places = {
        "the tank": state.hot_water.tank,
        "the preheat tank": state.hot_water.preheat,
        "the buffer": state.heating.buffer,
        "the emitter": model.sink.emitter_water(state.heating.house.T_emitter),
    }
    return {place: layers for place, layers in places.items() if layers}


def is_liquid(model: PlantModel, state: PlantState) -> Condition:
    """Tell whether no water has frozen or boiled. A temperature that is NaN fails this too."""
    layers = [T for place in waters(model, state).values() for T in place]
    return all_of(*(all_of(T >= T_FREEZING, T <= T_BOILING) for T in layers))
