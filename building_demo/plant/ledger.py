"""The ledger: every flow of energy in a plant, each declared once.

The meters, the energy balance, the SPFs, the costs, the columns of CSV and JSON, the terminal's
summary and the report all follow from these lines. `flows.py` explains their terms.

A new consumer of electricity is one more line at the end of `_TRAILING`, such as

    Flow("uv_lamp", ELECTRICITY, Use.BOUGHT, H4, power=uv_lamp.power),

where `uv_lamp.power` takes a `Step` and returns watts. The SPFs of space heating and of hot water
count such a consumer only if `services.py` does.
"""

from collections.abc import Callable

from building_demo.plant import services
from building_demo.plant.flows import Boundary, Carrier, Flow, Listed, Step, Use
from heatpump_component.core.tracing import Real, maximum, where

ELECTRICITY, FUEL, HEAT, COLD = Carrier.ELECTRICITY, Carrier.FUEL, Carrier.HEAT, Carrier.COLD
H1, H2, H3, H4 = Boundary.H1, Boundary.H2, Boundary.H3, Boundary.H4


def _for_cooling(name: str, carrier: Carrier, part_of: str, power: Callable[[Step], Real]) -> Flow:
    """Declare the part of a consumer that cools: all of `power`, in the steps that do so."""
    return Flow(
        name,
        carrier,
        Use.FOR_COOLING,
        power=lambda step: where(step.is_for_cooling, power(step), 0.0),
        part_of=part_of,
        needs_cooling=True,
    )


def electric_power(step: Step) -> Real:
    """Return the watts of all the plant's consumers: the machine, and those with a `power`."""
    consumers = flows(Use.BOUGHT, carrier=ELECTRICITY)
    return step.machine.P_el + sum(flow.power(step) for flow in consumers if flow.power)


def grid_import(step: Step) -> Real:
    """Return the watts that the house takes from the grid, by the equations in `grid.py`."""
    return maximum(_P_grid(step), 0)


def _P_grid(step: Step) -> Real:
    return electric_power(step) + step.outside.P_household - step.outside.P_pv


# In a table, the columns of these flows come first and in this order. Readers may count on that.
# fmt: off
_LEADING = (
    # The heat that machine and backup move.
    Flow("evaporator", HEAT, Use.TAKEN, label="evaporator (taken in)",
         reading=lambda now: now.machine.evaporator.Q),
    Flow("condenser", HEAT, Use.MADE, H1, reading=lambda now: now.machine.condenser.Q),
    Flow("desuperheater", HEAT, Use.MADE, H1, reading=lambda now: now.machine.desuperheater.Q),
    Flow("subcooler", HEAT, Use.MADE, H1, reading=lambda now: now.machine.subcooler.Q),
    Flow("engine", HEAT, Use.MADE, H1, listed=Listed.UNLESS_ZERO,
         reading=lambda now: now.machine.engine.Q, power=lambda step: -step.Q_flow_dumped),
    Flow("backup", HEAT, Use.MADE, H3, power=lambda step: step.Q_flow_backup),

    # What is bought.
    Flow("compressor", ELECTRICITY, Use.BOUGHT, H1, ends_in_plant=True,
         reading=lambda now: now.machine.E_el - now.machine.E_standby - now.machine.E_fan),
    Flow("standby", ELECTRICITY, Use.BOUGHT, H1, ends_in_plant=True,
         reading=lambda now: now.machine.E_standby),
    Flow("source_pump", ELECTRICITY, Use.BOUGHT, H2, ends_in_plant=True,
         label="source pump or fans",
         reading=lambda now: now.machine.E_fan, power=lambda step: step.P_source_pump),
    Flow("other_pumps", ELECTRICITY, Use.BOUGHT, H4, power=lambda step: step.P_other_pumps),
    Flow("backup_electricity", ELECTRICITY, Use.BOUGHT, H3, ends_in_plant=True, label="backup",
         power=lambda step: step.backup.P_el(step.Q_flow_backup)),
    Flow("electricity", ELECTRICITY, Use.TOTAL),
    Flow("backup_fuel", FUEL, Use.BOUGHT, H3, ends_in_plant=True, listed=Listed.NEVER,
         power=lambda step: step.backup.P_fuel(step.Q_flow_backup)),
    Flow("engine_fuel", FUEL, Use.BOUGHT, H1, ends_in_plant=True, listed=Listed.NEVER,
         has_column=False, reading=lambda now: now.machine.E_fuel),
    Flow("fuel", FUEL, Use.TOTAL, listed=Listed.UNLESS_ZERO),

    # Where the heat goes.
    Flow("defrost", HEAT, Use.DETAIL, reading=lambda now: now.machine.Q_defrost),
    Flow("space_heating", HEAT, Use.DELIVERED, ends_in_plant=True,
         power=lambda step: step.rooms.heating),
    Flow("hot_water", HEAT, Use.DELIVERED, power=lambda step: step.hot_water.delivered / step.dt),
    Flow("unmet_space_heating", HEAT, Use.UNMET, shortfall_of="space_heating",
         power=lambda step: step.rooms.unmet_heating),
    Flow("unmet_hot_water", HEAT, Use.UNMET, shortfall_of="hot_water",
         power=lambda step: step.hot_water.unmet / step.dt),

    # The rest of the energy balance.
    Flow("ground", HEAT, Use.FREE, power=lambda step: step.Q_flow_ground),
    Flow("gains", HEAT, Use.FREE, power=lambda step: step.rooms.gains),
    Flow("machine_loss", HEAT, Use.LOST,
         reading=lambda now: now.machine.Q_loss, power=lambda step: step.Q_flow_dumped),
    Flow("tank_loss", HEAT, Use.STORAGE_LOSS,
         power=lambda step: step.hot_water.standing_loss / step.dt + step.rooms.buffer_loss),
    Flow("circulation_loss", HEAT, Use.STORAGE_LOSS,
         power=lambda step: step.hot_water.circulation_loss / step.dt),
    Flow("boiler_loss", HEAT, Use.LOST, power=lambda step: step.backup.loss(step.Q_flow_backup)),
    Flow("house_loss", HEAT, Use.LOST, power=lambda step: step.rooms.house_loss),
    Flow("stored", HEAT, Use.STORED, reading=lambda now: now.stored),

    # Cooling.
    Flow("space_cooling", COLD, Use.DELIVERED, ends_in_plant=True, needs_cooling=True,
         power=lambda step: step.rooms.cooling),
    # The condenser's meter runs backwards in cooling. Adding this leaves the heat that it gave.
    Flow("cooling", HEAT, Use.MADE, H1, needs_cooling=True, listed=Listed.UNLESS_ZERO,
         label="condenser, taken in cooling", reading=lambda now: now.machine.Q_cooling),
    _for_cooling("cooling_compressor", ELECTRICITY, "compressor",
                 lambda step: step.machine.P_el - step.machine.P_fan - step.P_standby),
    _for_cooling("cooling_source_pump", ELECTRICITY, "source_pump",
                 lambda step: step.P_source_pump + step.machine.P_fan),
    _for_cooling("cooling_other_pumps", ELECTRICITY, "other_pumps",
                 lambda step: step.P_condenser_pump),
)

# The columns of these flows follow the temperatures.
TRAILING_BEFORE_FIGURES = (
    Flow("unmet_cooling", COLD, Use.UNMET, shortfall_of="space_cooling",
         listed=Listed.IF_PLANT_COOLS, power=lambda step: step.rooms.unmet_cooling),
    Flow("heat_in_store", HEAT, Use.DETAIL, reading=lambda now: now.heat_in_store),
    _for_cooling("cooling_fuel", FUEL, "engine_fuel", lambda step: step.machine.P_fuel),
    Flow("latent_cooling", COLD, Use.DRYING, needs_cooling=True, listed=Listed.UNLESS_ZERO,
         label="drying the air (latent)", reading=lambda now: now.machine.Q_latent),
    Flow("cold_in_store", COLD, Use.DETAIL, needs_cooling=True,
         reading=lambda now: now.cold_in_store),

    # What is made and bought for each service.
    Flow("heat_for_space_heating", HEAT, Use.DETAIL, power=services.heat_for_space_heating),
    Flow("heat_for_hot_water", HEAT, Use.DETAIL, power=services.heat_for_hot_water),
    Flow("electricity_for_space_heating", ELECTRICITY, Use.DETAIL,
         power=lambda step: services.electricity(step, for_hot_water=False)),
    Flow("electricity_for_hot_water", ELECTRICITY, Use.DETAIL,
         power=lambda step: services.electricity(step, for_hot_water=True)),
    Flow("fuel_for_space_heating", FUEL, Use.DETAIL,
         power=lambda step: services.fuel(step, for_hot_water=False)),
    Flow("fuel_for_hot_water", FUEL, Use.DETAIL,
         power=lambda step: services.fuel(step, for_hot_water=True)),
)

# The columns of these flows come last of all, so that a new one moves no other.
_TRAILING = (
    # The whole house.
    Flow("pv", ELECTRICITY, Use.METERED, label="PV", power=lambda step: step.outside.P_pv),
    Flow("household", ELECTRICITY, Use.METERED, power=lambda step: step.outside.P_household),
    Flow("grid_import", ELECTRICITY, Use.METERED, label="from the grid", power=grid_import),
    Flow("grid_export", ELECTRICITY, Use.METERED, label="to the grid",
         power=lambda step: maximum(-_P_grid(step), 0)),
)
# fmt: on

LEDGER = (*_LEADING, *TRAILING_BEFORE_FIGURES, *_TRAILING)


def flows(*uses: Use, carrier: Carrier | None = None) -> list[Flow]:
    """Return the ledger's lines, or only those with one of these uses and with this carrier."""
    of_carrier = [flow for flow in LEDGER if carrier in (None, flow.carrier)]
    return [flow for flow in of_carrier if not uses or flow.use in uses]


def flows_of_plant(*, has_cooling: bool) -> list[Flow]:
    """Return the lines that a plant has."""
    return [flow for flow in LEDGER if has_cooling or not flow.needs_cooling]


def unmet_flows() -> dict[str, Flow]:
    """Return the line of each service's unmet demand, by the name of the service."""
    return {flow.name.removeprefix("unmet_"): flow for flow in flows(Use.UNMET)}


def is_trailing(flow: Flow) -> bool:
    """Tell whether a flow's column follows the temperatures."""
    return flow not in _LEADING
