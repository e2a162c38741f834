"""A small, complete IDF in which the exported heat pump serves a scheduled load.

It has no building and needs no weather file. Each mode has a water loop and a design day of its
own. A liquid source is a second loop, whose temperature is scheduled.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fmu_src.hosts.energyplus.idf import VERSION, Value, idf_object
from fmu_src.hosts.tables.conditions import Array
from fmu_src.hosts.tables.eir_curves import EirCurves
from fmu_src.hosts.tables.eir_objects import kind_of, name_of, volume_flow
from heatpump_component import Machine
from heatpump_component.core.schema.units import ZERO_CELSIUS

_LOAD_SHARES = 0.8, 0.65, 0.5, 0.35, 0.1, 0.45, 0.6, 0.9  # of the least capacity, for 3 h each
_SOURCE_SWING = 12  # K below the rating point for air, and above it for a liquid
_SUPPLY_SWING = 11  # K above the rating point
_LOOP_TIME = 120  # s in which the pump moves a loop's volume
_PUMP_HEAD = 1  # Pa; too little to warm a loop, while none at all would earn a warning
_PUMP_EFFICIENCY = 0.7
_BRINE = "Brine"
_REPORTED = (
    "Heat Pump Load Side Heat Transfer Rate",
    "Heat Pump Electricity Rate",
    "Heat Pump Part Load Ratio",
    "Heat Pump Load Side Outlet Temperature",
    "Heat Pump Source Side Inlet Temperature",
    "Plant Load Profile Heat Transfer Rate",
)

Component = tuple[str, str, str, str]
"""The kind, the name, the inlet node and the outlet node."""


def example_objects(machine: Machine, modes: Sequence[EirCurves]) -> str:
    """Return all that the example needs besides the heat pump's own objects."""
    objects = [
        idf_object("Version", VERSION),
        idf_object(
            "SimulationControl",
            *((f"Do {what} Sizing", "No") for what in ("Zone", "System", "Plant")),
            ("Run Simulation for Sizing Periods", "Yes"),
            ("Run Simulation for Weather File Run Periods", "No"),
        ),
        idf_object("Building", "No Building"),
        idf_object("GlobalGeometryRules", "UpperLeftCorner", "Counterclockwise", "Relative"),
        idf_object("Site:Location", "Central Europe", 50, 15, 1, 0),
        idf_object("Timestep", 6),
        idf_object("ScheduleTypeLimits", "Any Number"),
        idf_object("Schedule:Constant", "Always", "Any Number", 1),
    ]
    if not machine.has_air_source:
        objects.append(
            idf_object("FluidProperties:GlycolConcentration", _BRINE, "PropyleneGlycol", "", 0.4)
        )
    for curves in modes:
        objects += _mode(machine, curves)
    objects += [idf_object("Output:Variable", "*", name, "Timestep") for name in _REPORTED]
    objects.append(idf_object("OutputControl:Files", ("Output CSV", "Yes")))
    return "".join(objects)


def _mode(machine: Machine, curves: EirCurves) -> Iterator[str]:
    name, table = name_of(machine, curves), curves.table
    is_cooling = table.conditions.is_cooling
    day = "SummerDesignDay" if is_cooling else "WinterDesignDay"
    sources, supplies = _temperatures(machine, curves)
    capacity = curves.reference_capacity * curves.capacity(*np.meshgrid(supplies, sources)).min()
    loads = (-1 if is_cooling else 1) * np.round(capacity * np.array(_LOAD_SHARES))
    flow = volume_flow(machine, curves, "condenser")

    yield _design_day(day, *(sources if machine.has_air_source else (0, 0)))
    yield _schedule(f"{name} Load", day, loads, otherwise=0)
    yield _schedule(f"{name} Supply", day, supplies, otherwise=supplies[0])
    load = "LoadProfile:Plant", f"{name} Demand", f"{name} Demand Inlet", f"{name} Demand Outlet"
    yield idf_object(*load, f"{name} Load", flow, "Always")
    heat_pump = kind_of(curves), name, f"{name} Load Inlet", f"{name} Load Outlet"
    scheme = "CoolingLoad" if is_cooling else "HeatingLoad"
    yield from _loop(f"{name} Loop", "", flow, heat_pump, load, scheme, f"{name} Supply")
    if machine.has_air_source:
        return

    flow = volume_flow(machine, curves, "evaporator")
    yield _schedule(
        f"{name} Ground", day, np.linspace(sources[0], sources[1], 4), otherwise=sources[0]
    )
    nodes = f"{name} Ground Inlet", f"{name} Ground Outlet"
    ground = "PlantComponent:TemperatureSource", f"{name} Ground", *nodes
    yield idf_object(*ground, flow, "Scheduled", "", f"{name} Ground")
    heat_pump = kind_of(curves), name, f"{name} Source Inlet", f"{name} Source Outlet"
    yield from _loop(
        f"{name} Source Loop", _BRINE, flow, ground, heat_pump, "Uncontrolled", f"{name} Ground"
    )


def _temperatures(machine: Machine, curves: EirCurves) -> tuple[Array, Array]:
    """Return the ends of the source's and the supply's range in degC, within the limits."""
    table = curves.table
    row, column = table.nominal
    swing = (-_SOURCE_SWING, 0) if machine.has_air_source else (0, _SOURCE_SWING)
    # On a limit itself, EnergyPlus's rounding would decide whether the heat pump runs.
    inside = table.T_source[0] + 0.5, table.T_source[-1] - 0.5
    sources = np.clip(table.T_source[column] + np.array(swing), *inside)
    hottest = table.T_sink[-1]
    if not table.conditions.is_cooling:
        hottest = np.interp(sources, table.T_source, table.sink_limit).min()
    supplies = np.minimum(table.T_sink[row] + np.array([0, _SUPPLY_SWING]), hottest)
    return (sources - ZERO_CELSIUS).round(2), (supplies - ZERO_CELSIUS).round(2)


def _design_day(day: str, coldest: float, warmest: float) -> str:
    return idf_object(
        "SizingPeriod:DesignDay",
        ("Name", day),
        ("Month", 7 if day == "SummerDesignDay" else 1),
        ("Day of Month", 21),
        ("Day Type", day),
        ("Maximum Dry-Bulb Temperature {C}", warmest),
        ("Daily Dry-Bulb Temperature Range {deltaC}", warmest - coldest),
        ("Dry-Bulb Temperature Range Modifier Type", "DefaultMultipliers"),
        ("Dry-Bulb Temperature Range Modifier Day Schedule Name", ""),
        ("Humidity Condition Type", "DewPoint"),
        ("Dew Point at Maximum Dry-Bulb {C}", coldest - 2),
        *("",) * 4,
        ("Barometric Pressure {Pa}", 101325),
        ("Wind Speed {m/s}", 2),
        ("Wind Direction {deg}", 270),
        *("No",) * 3,
        ("Solar Model Indicator", "ASHRAEClearSky"),
        *("",) * 4,
        ("Sky Clearness", 0),
    )


def _schedule(name: str, day: str, values: Array, otherwise: float) -> str:
    """Return a schedule in which the values share one kind of day equally."""
    fields: list[Value] = [name, "Any Number", "Through: 12/31", f"For: {day}"]
    for count, value in enumerate(values, start=1):
        fields += [f"Until: {24 * count // len(values)}:00", value]
    return idf_object("Schedule:Compact", *fields, "For: AllOtherDays", "Until: 24:00", otherwise)


def _loop(
    name: str,
    brine: str,
    flow: float,
    supplier: Component,
    consumer: Component,
    scheme: str,
    set_point: str,
) -> Iterator[str]:
    """Yield a loop in which a pump that adds no heat, a supplier and a consumer are in series."""
    pump = "Pump:ConstantSpeed", f"{name} Pump", f"{name} Pump Inlet", supplier[2]
    yield idf_object(
        "PlantLoop",
        ("Name", name),
        ("Fluid Type", "UserDefinedFluidType" if brine else "Water"),
        ("User Defined Fluid Type", brine),
        ("Plant Equipment Operation Scheme Name", f"{name} Schemes"),
        ("Loop Temperature Setpoint Node Name", supplier[3]),
        ("Maximum Loop Temperature {C}", 100),
        ("Minimum Loop Temperature {C}", -20 if brine else 1),
        ("Maximum Loop Flow Rate {m3/s}", flow),
        ("Minimum Loop Flow Rate {m3/s}", 0),
        ("Plant Loop Volume {m3}", flow * _LOOP_TIME),
        ("Plant Side Inlet Node Name", pump[2]),
        ("Plant Side Outlet Node Name", supplier[3]),
        ("Plant Side Branch List Name", f"{name} Supply Branches"),
        ("Plant Side Connector List Name", ""),
        ("Demand Side Inlet Node Name", consumer[2]),
        ("Demand Side Outlet Node Name", consumer[3]),
        ("Demand Side Branch List Name", f"{name} Demand Branches"),
        ("Demand Side Connector List Name", ""),
    )
    for side, components in (("Supply", (*pump, *supplier)), ("Demand", consumer)):
        yield idf_object("BranchList", f"{name} {side} Branches", f"{name} {side} Branch")
        yield idf_object("Branch", f"{name} {side} Branch", "", *components)
    yield idf_object(
        *pump,
        ("Design Flow Rate {m3/s}", flow),
        ("Design Pump Head {Pa}", _PUMP_HEAD),
        ("Design Power Consumption {W}", _PUMP_HEAD * flow / _PUMP_EFFICIENCY),
        ("Motor Efficiency", 1),
        ("Fraction of Motor Inefficiencies to Fluid Stream", 0),
        ("Pump Control Type", "Intermittent"),
    )
    kind = f"PlantEquipmentOperation:{scheme}"
    load_range = () if scheme == "Uncontrolled" else (0, 1e9)
    yield idf_object(
        "PlantEquipmentOperationSchemes", f"{name} Schemes", kind, f"{name} Scheme", "Always"
    )
    yield idf_object(kind, f"{name} Scheme", *load_range, f"{name} Equipment")
    yield idf_object("PlantEquipmentList", f"{name} Equipment", *supplier[:2])
    yield idf_object(
        "SetpointManager:Scheduled", f"{name} Set Point", "Temperature", set_point, supplier[3]
    )
