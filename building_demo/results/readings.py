"""The meters and thermometers that are kept from each snapshot."""

from typing import Any

from building_demo.engines.base import Snapshot
from building_demo.plant.model import PlantModel
from heatpump_component.core.records import by_name
from heatpump_component.core.units import HOUR, KILOWATT_HOUR, ZERO_CELSIUS
from heatpump_component.ports import PORTS


def meters(model: PlantModel, snapshot: Snapshot) -> dict[str, Any]:
    """Return running totals, under the names and units of the result's columns."""
    machine, plant = snapshot.machine, snapshot.plant.meters
    joules = {
        **{port: machine[port].Q for port in PORTS},
        "backup": plant.backup,
        "compressor": machine.E_el - machine.E_standby,
        "standby": machine.E_standby,
        "source_pump": plant.source_pump,
        "other_pumps": plant.other_pumps,
        "electricity": machine.E_el + plant.backup + plant.source_pump + plant.other_pumps,
        "space_heating": plant.space_heating,
        "hot_water": plant.hot_water,
        "unmet_space_heating": plant.unmet_space_heating,
        "unmet_hot_water": plant.unmet_hot_water,
        "ground": plant.ground,
        "gains": plant.gains,
        "machine_loss": machine.Q_loss,
        "tank_loss": plant.tank_loss,
        "house_loss": plant.house_loss,
        "stored": _stored(model, snapshot),
    }
    return {
        **{f"{name} [kWh]": value / KILOWATT_HOUR for name, value in joules.items()},
        "run_hours": machine.run_time / HOUR,
        "cold_hours": plant.cold_time / HOUR,
        "extrapolation_hours": machine.extrapolation_time / HOUR,
        "starts": machine.starts,
        **{f"stops.{name}": count for name, count in by_name(machine.stops).items()},
    }


def thermometers(model: PlantModel, snapshot: Snapshot) -> dict[str, Any]:
    plant = snapshot.plant
    kelvin = {
        "T_outdoor": plant.T_outdoor,
        "house.T_air": plant.house.T_air,
        "emitter.T_return": plant.house.T_emitter,
        "tank.T_top": plant.layers[-1],
        "tank.T_middle": plant.layers[len(plant.layers) // 2],
        "tank.T_bottom": plant.layers[0],
        "ground.T_brine": plant.ground.T_brine,
        "ground.T_wall": model.borehole.T_wall(plant.ground),
    }
    return {f"{name} [degC]": value - ZERO_CELSIUS for name, value in kelvin.items()}


def _stored(model: PlantModel, snapshot: Snapshot) -> Any:
    """Return the stored heat from the temperatures, so that the balance is a true check."""
    plant, controller = snapshot.plant, model.controller
    return (
        snapshot.machine.E_stored
        + model.tank.energy(plant.layers)
        + plant.house.energy(controller.house, controller.emitter)
        + model.borehole.brine_capacity * plant.ground.T_brine
    )
