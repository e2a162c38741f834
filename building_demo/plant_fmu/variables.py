"""The plant FMU's variables, all derived from the declarations of overrides and observations."""

from dataclasses import dataclass, replace

from building_demo.control.overrides import NOT_SET
from building_demo.plant.plant import Plant
from building_demo.results.observing import SEEN_AHEAD
from building_demo.results.readings import Reading
from building_demo.simulation.override_values import override_quantities
from fmu_src.references import listed_beside, numbered
from fmu_src.variables import Variable
from heatpump_component.core.schema.declarations import Quantity

FORECAST_NAMES = "T_outdoor", *SEEN_AHEAD
FORECAST_HOURS = 24

RENAMED = {"speed": "compressor_speed", "backup": "backup_heat"}
"""The outputs for those observations whose own name an input has, as FMI allows no name twice."""

LISTED = listed_beside(__file__)
"""The order of the value references, which every release keeps."""

_PLANT_TIME = "Time up to which the plant has stepped, and to which all outputs belong"


@dataclass(frozen=True, kw_only=True)
class PlantVariables:
    """The variables in their groups."""

    inputs: list[Variable]
    """In the order of `Overrides`, and with the range of a value that is set."""
    plant_time: Variable
    observations: list[Variable]
    forecasts: list[Variable]
    """All hours of the first of `FORECAST_NAMES`, then those of the second, and so on."""

    def as_declared(self) -> list[Variable]:
        """Return all by their references, and with an input's start value within its range."""
        inputs = [
            replace(x, quantity=replace(x.quantity, low=NOT_SET, about=_about(x.quantity)))
            for x in self.inputs
        ]
        return in_order([*inputs, self.plant_time, *self.observations, *self.forecasts])


def plant_variables(plant: Plant, readings: list[Reading]) -> PlantVariables:
    """Return the variables of a plant that shows these observations."""
    overrides = override_quantities(plant)
    by_name = {reading.name: reading for reading in readings}
    observed = {RENAMED.get(x.name, x.name): (x.unit, x.about) for x in readings}
    ahead = {
        f"forecast.{name}[{hour}]": (
            by_name[name].unit,
            f"{by_name[name].about}, from {hour} to {hour + 1} h ahead",
        )
        for name in FORECAST_NAMES
        for hour in range(FORECAST_HOURS)
    }
    assert not overrides.keys() & observed.keys(), "an observation needs a line in RENAMED"
    references = numbered([*overrides, "plant_time", *observed, *ahead], LISTED)

    def output(name: str, unit: str, about: str) -> Variable:
        quantity = Quantity(unit=unit, shown="degC" if unit == "K" else unit, about=about)
        return Variable(name, "output", quantity, None, references[name])

    return PlantVariables(
        # An input is shown in kelvin, since NOT_SET would read as -274.15 degC.
        inputs=[
            Variable(
                name, "input", replace(x, shown=x.unit), NOT_SET, references[name], is_discrete=True
            )
            for name, x in overrides.items()
        ],
        plant_time=output("plant_time", "s", _PLANT_TIME),
        observations=[output(name, *meaning) for name, meaning in observed.items()],
        forecasts=[output(name, *meaning) for name, meaning in ahead.items()],
    )


def in_order(variables: list[Variable]) -> list[Variable]:
    """Sort variables by their value references, which the runtime takes as their indices."""
    return sorted(variables, key=lambda variable: variable.reference)


def allowed_override(quantity: Quantity) -> str:
    """Return in words what an input may be.

    >>> allowed_override(Quantity(unit="1", shown="1", low=1, high=4, about=""))
    '1 to 4, or -1 to leave it to the built-in controller'
    """
    is_single = quantity.low == quantity.high  # as for the backup of a plant that has none
    values = f"{quantity.low:g}" if is_single else quantity.allowed_in_si
    return f"{values}, or {NOT_SET:g} to leave it to the built-in controller"


def _about(quantity: Quantity) -> str:
    return f"{quantity.about}. It takes {allowed_override(quantity)}"
