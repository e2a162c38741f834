"""The IDF objects of EnergyPlus's own plant heat pump, with their curves."""

from collections.abc import Iterator, Sequence

from fmu_src.hosts.energyplus.idf import Value, idf_object, safe_name
from fmu_src.hosts.tables.eir_curves import Curve, EirCurves, Lookup, Polynomial
from heatpump_component import Machine
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.properties import secondary_fluid

Field = tuple[str, Value]

_BIQUADRATIC_TERMS = "Constant", "x", "x**2", "y", "y**2", "x*y"
_CUBIC_TERMS = "Constant", "x", "x**2", "x**3"


def kind_of(curves: EirCurves) -> str:
    return f"HeatPump:PlantLoop:EIR:{curves.table.conditions.name.capitalize()}"


def name_of(machine: Machine, curves: EirCurves) -> str:
    """Return the object's name, with which the names of its nodes and curves begin."""
    return f"{safe_name(machine.name)} {curves.table.conditions.name.capitalize()}"


def volume_flow(machine: Machine, curves: EirCurves, port: str) -> float:
    """Return the flow, in m3/s, for which the curves hold."""
    density = secondary_fluid(machine.fluid_at(port)).density
    return curves.table.conditions.held[f"{port}.m_flow"] / density


def heat_pump_objects(machine: Machine, modes: Sequence[EirCurves]) -> str:
    """Return a heat pump for each mode. A reversible machine's two are companions."""
    objects = []
    for curves in modes:
        name = name_of(machine, curves)
        companion = "".join(name_of(machine, other) for other in modes if other is not curves)
        objects += [
            idf_object(kind_of(curves), *_fields(machine, curves, companion)),
            _curve(f"{name} Capacity", curves.capacity),
            _curve(f"{name} EIR", curves.EIR),
            _curve(f"{name} Part Load", curves.part_load),
        ]
        if machine.has_air_source:
            objects.append(idf_object("OutdoorAir:NodeList", f"{name} Source Inlet"))
    return "".join(objects)


def _fields(machine: Machine, curves: EirCurves, companion: str) -> Iterator[Field]:
    name, is_heating = name_of(machine, curves), not curves.table.conditions.is_cooling
    yield "Name", name
    yield "Load Side Inlet Node Name", f"{name} Load Inlet"
    yield "Load Side Outlet Node Name", f"{name} Load Outlet"
    yield "Condenser Type", "AirSource" if machine.has_air_source else "WaterSource"
    yield "Source Side Inlet Node Name", f"{name} Source Inlet"
    yield "Source Side Outlet Node Name", f"{name} Source Outlet"
    yield "Heat Recovery Inlet Node Name", ""
    yield "Heat Recovery Outlet Node Name", ""
    yield "Companion Heat Pump Name", companion
    yield "Load Side Reference Flow Rate {m3/s}", volume_flow(machine, curves, "condenser")
    yield "Source Side Reference Flow Rate {m3/s}", volume_flow(machine, curves, "evaporator")
    yield "Heat Recovery Reference Flow Rate {m3/s}", ""
    yield "Reference Capacity {W}", curves.reference_capacity
    yield "Reference Coefficient of Performance", curves.reference_COP
    yield "Sizing Factor", 1
    yield "Capacity Modifier Function of Temperature Curve Name", f"{name} Capacity"
    yield "EIR Modifier Function of Temperature Curve Name", f"{name} EIR"
    yield "EIR Modifier Function of Part Load Ratio Curve Name", f"{name} Part Load"
    if is_heating:
        yield "Heating To Cooling Capacity Sizing Ratio", ""
        yield "Heat Pump Sizing Method", ""
    yield "Control Type", "Load"
    yield "Flow Mode", "ConstantFlow"
    yield "Minimum Part Load Ratio: the part-load curve is constant below the least speed", 0
    yield "Minimum Source Inlet Temperature {C}", curves.table.T_source[0] - ZERO_CELSIUS
    yield "Maximum Source Inlet Temperature {C}", curves.table.T_source[-1] - ZERO_CELSIUS
    if is_heating and machine.has_air_source:
        # EnergyPlus does not stop at these two curves: they only shift where it reads the capacity.
        yield "Minimum Supply Water Temperature Curve Name", ""
        yield "Maximum Supply Water Temperature Curve Name", ""
        yield "Dry Outdoor Correction Factor Curve Name", ""
        yield "Maximum Outdoor Dry Bulb Temperature For Defrost Operation {C}", ""
        yield "Heat Pump Defrost Control: the curves hold any defrosting already", "None"


def _curve(name: str, curve: Curve) -> str:
    return _lookup(name, curve) if isinstance(curve, Lookup) else _polynomial(name, curve)


def _lookup(name: str, curve: Lookup) -> str:
    is_of_temperatures = len(curve.axes) == 2
    roles = ("Supply", "Source") if is_of_temperatures else ("Ratio",)
    variables = [
        idf_object(
            "Table:IndependentVariable",
            ("Name", f"{name} {role}"),
            ("Interpolation Method", "Linear"),
            ("Extrapolation Method", "Constant"),
            ("Minimum Value", axis[0]),
            ("Maximum Value", axis[-1]),
            ("Normalization Reference Value", ""),
            ("Unit Type", "Temperature" if is_of_temperatures else "Dimensionless"),
            *_no_external_file(),
            *axis,
        )
        for role, axis in zip(roles, curve.axes, strict=True)
    ]
    listed = (f"{name} {role}" for role in roles)
    variable_list = idf_object("Table:IndependentVariableList", f"{name} Variables", *listed)
    table = idf_object(
        "Table:Lookup",
        ("Name", name),
        ("Independent Variable List Name", f"{name} Variables"),
        ("Normalization Method", "None"),
        ("Normalization Divisor", ""),
        ("Minimum Output", ""),
        ("Maximum Output", ""),
        ("Output Unit Type", "Dimensionless"),
        *_no_external_file(),
        *_labelled_values(curve),
    )
    return "".join([*variables, variable_list, table])


def _labelled_values(curve: Lookup) -> Iterator[Field]:
    """The last variable changes fastest."""
    if len(curve.axes) == 1:
        for ratio, value in zip(curve.axes[0], curve.values, strict=True):
            yield f"part-load ratio {ratio:g}", value
        return
    for T_supply, row in zip(curve.axes[0], curve.values, strict=True):
        for T_source, value in zip(curve.axes[1], row, strict=True):
            yield f"supply {T_supply:z.4g} C, source {T_source:z.4g} C", value


def _no_external_file() -> list[Field]:
    return [(f"External File {key}", "") for key in ("Name", "Column Number", "Starting Row")]


def _polynomial(name: str, curve: Polynomial) -> str:
    is_cubic = len(curve.axes) == 1
    terms = _CUBIC_TERMS if is_cubic else _BIQUADRATIC_TERMS
    fields: list[Field] = [("Name", name), *zip(terms, curve.coefficients, strict=True)]
    for variable, axis in zip("xy", curve.axes, strict=False):
        fields += [(f"Minimum {variable}", axis[0]), (f"Maximum {variable}", axis[-1])]
    fields += zip(("Minimum Output", "Maximum Output"), curve.output_range, strict=True)
    return idf_object("Curve:Cubic" if is_cubic else "Curve:Biquadratic", *fields)
