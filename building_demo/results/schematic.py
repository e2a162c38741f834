"""The schematic of a plant, with its sizes and temperatures, as SVG.

This file says which parts the plant has and what their labels are, and `templates/schematic.svg`
where they stand. A line stands for a loop's supply and return together.
"""

from building_demo.parts.connections import Coil
from building_demo.plant.plant import Plant
from building_demo.results.pages import page
from building_demo.results.wording import celsius, emitter, kilowatts, litres
from heatpump_component.core.figures import COLOURS


def schematic(plant: Plant, heat: float | None = None) -> str:
    """Return an `<svg>` element that is legible from a width of 330 pixels, or of 80 mm.

    `heat` is the machine's size: the watts that it gives at the house's design temperature.
    """
    plant = plant.completed()
    source = kind_of_source(plant)
    return page(
        "schematic.svg",
        plant=plant,
        colours=COLOURS,
        source=source,
        has_coil=has_coil(plant),
        is_split=plant.machine.condenser.is_air,
        labels={
            "machine": _machine(plant, heat),
            "source": _source(plant, source),
            "backup": _backup(plant),
            "tank": _tank(plant),
            "taps": [f"Taps, {celsius(plant.draws.temperature)}"],
            "preheat": plant.preheat and ["Preheat tank", litres(plant.preheat.volume)],
            "buffer": plant.buffer and ["Buffer", litres(plant.buffer.volume)],
            "emitter": _emitter(plant),
            "pv": plant.pv and ["Solar panels", f"{kilowatts(plant.pv.peak_power)} peak"],
        },
    )


def kind_of_source(plant: Plant) -> str:
    """Return "air", "boreholes" or "water", which stands for any liquid of a given temperature."""
    if plant.machine.has_air_source:
        return "air"
    return "boreholes" if plant.has_boreholes else "water"


def has_coil(plant: Plant) -> bool:
    """Tell whether the condenser's loop heats the tank through a coil."""
    return isinstance(plant.connection("condenser"), Coil)


def _machine(plant: Plant, heat: float | None) -> list[str]:
    lines = ["Gas heat pump" if plant.machine.engine else "Heat pump"]
    if heat:
        lines.append(f"{kilowatts(heat)} at {celsius(plant.house.design_temperature)}")
    return lines


def _source(plant: Plant, kind: str) -> list[str]:
    ground = plant.ground
    if kind == "air":
        return ["Outdoor air"]
    if kind == "water":
        liquid = "Water" if plant.machine.fluid_at("evaporator") == "water" else "Water or brine"
        return [liquid, "as in a table" if ground.temperature_file else celsius(ground.temperature)]
    count, length = ground.rows * ground.columns, f"{ground.borehole_length:,.0f} m"
    boreholes = ["Borehole", length] if count == 1 else [f"{count} boreholes", f"{length} each"]
    return [*boreholes, f"ground {celsius(ground.temperature)}"]


def _backup(plant: Plant) -> list[str] | None:
    if (power := plant.backup.available_power) <= 0:
        return None
    return ["Boiler" if plant.backup.kind == "boiler" else "Electric heater", kilowatts(power)]


def _tank(plant: Plant) -> list[str]:
    lines = ["Tank", litres(plant.tank.volume), celsius(plant.tank.set_point)]
    if has_coil(plant):
        lines.append("with a coil")
    return lines if plant.draws.scale > 0 else [*lines, "not used"]


def _emitter(plant: Plant) -> list[str]:
    lines = [emitter(plant.emitter.kind)]
    if plant.emitter.kind != "air":
        lines.append(f"supply {celsius(design_supply(plant))}")
    lines.append(f"rooms {celsius(plant.house.set_point)}")
    if plant.cooling:
        lines.append(f"cooled to {celsius(plant.cooling.set_point)}")
    return lines


def design_supply(plant: Plant) -> float:
    """Return the supply temperature in the coldest weather, by a stated curve if there is one."""
    if plant.heating.curve_supply:
        return float(max(plant.heating.curve_supply))
    return float(plant.completed().emitter.design_supply_temperature)
