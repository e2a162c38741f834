"""The file `modelDescription.xml`, which tells a host an FMU's variables and abilities.

Source: Modelica Association, "Functional Mock-up Interface for Model Exchange and Co-Simulation",
version 2.0.
"""

import importlib.metadata
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

from fmu_src.variables import Variable
from heatpump_component import Machine
from heatpump_component.core.schema.declarations import UNBOUNDED
from heatpump_component.core.schema.units import shown_unit

MODEL_IDENTIFIER = "HeatPump"
LOG_CATEGORY = "logStatusError"
STOP_TIME_SLACK = 1e-3
"""The share of its length by which a step may pass the stop time.

It is a numerical guard: a host that adds up its steps may pass the stop time by a rounding error.
"""

# Each unit that a variable may have, as powers of the SI base units and a factor.
_BASE_UNITS = {
    "1": {},
    "s": {"s": 1},
    "1/K": {"K": -1},
    "1/s": {"s": -1},
    "m": {"m": 1},
    "1/m4": {"m": -4},
    "W/(m2.K)": {"kg": 1, "s": -3, "K": -1},
    "kg": {"kg": 1},
    "K": {"K": 1},
    "kg/s": {"kg": 1, "s": -1},
    "m3/s": {"m": 3, "s": -1},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "J": {"kg": 1, "m": 2, "s": -2},
    "W": {"kg": 1, "m": 2, "s": -3},
    "J/K": {"kg": 1, "m": 2, "s": -2, "K": -1},
    "W/K": {"kg": 1, "m": 2, "s": -3, "K": -1},
    "h": {"s": 1, "factor": 3600},
    "K.h": {"s": 1, "K": 1, "factor": 3600},
}


@dataclass(frozen=True, kw_only=True)
class Subject:
    """What an FMU is a model of. The defaults are those of a machine."""

    name: str
    about: str
    identifier: str = MODEL_IDENTIFIER
    """The name of its library, and the prefix of its functions in the sources."""
    naming_convention: str = "structured"
    has_model_exchange: bool = False
    stop_time: float = 3600
    step_size: float = 10
    """With `stop_time`, what a host runs if the user chooses nothing, in seconds."""


def model_description(
    machine: Machine, guid: str, variables: list[Variable], source_files: Sequence[str] = ()
) -> Element:
    """Return a machine's root element. Only a native FMU has sources, and Model Exchange."""
    subject = Subject(
        name=machine.name,
        about=f"{machine.refrigerant} heat pump with up to three levels of heat",
        has_model_exchange=bool(source_files),
    )
    return description_of(subject, guid, variables, source_files)


def description_of(
    subject: Subject, guid: str, variables: list[Variable], source_files: Sequence[str]
) -> Element:
    """Return the root element for any model."""
    release = importlib.metadata.version("heatpump-fmu")
    root = Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=subject.name,
        guid=guid,
        description=subject.about,
        version=release,
        generationTool=f"heatpump-fmu {release}",
        variableNamingConvention=subject.naming_convention,
    )
    if subject.has_model_exchange:
        root.set("numberOfEventIndicators", "0")
        root.append(_interface("ModelExchange", subject.identifier, source_files))
    co_simulation = _interface("CoSimulation", subject.identifier, source_files)
    co_simulation.set("canHandleVariableCommunicationStepSize", "true")
    root.append(co_simulation)
    root.append(_unit_definitions(variables))
    categories = SubElement(root, "LogCategories")
    SubElement(categories, "Category", name=LOG_CATEGORY, description="Why a step failed")
    times = {"startTime": 0, "stopTime": subject.stop_time, "stepSize": subject.step_size}
    SubElement(root, "DefaultExperiment", {key: f"{time:.15g}" for key, time in times.items()})
    SubElement(root, "ModelVariables").extend(map(_scalar_variable, variables))
    root.append(_model_structure(variables))
    return root


def _interface(kind: str, identifier: str, source_files: Sequence[str]) -> Element:
    """Return the element that offers co-simulation or Model Exchange."""
    interface = Element(
        kind,
        modelIdentifier=identifier,
        needsExecutionTool="false",  # PyFMI refuses an FMU that admits to needing Python
        canNotUseMemoryManagementFunctions="true",
        canGetAndSetFMUstate="true",
        canSerializeFMUstate="true",
    )
    if source_files:
        files = (Element("File", name=name) for name in source_files)
        SubElement(interface, "SourceFiles").extend(files)
    return interface


def _unit_definitions(variables: list[Variable]) -> Element:
    """Define each SI unit in use, with the units in which a host may display it, such as degC."""
    definitions = Element("UnitDefinitions")
    for name in sorted({variable.quantity.unit for variable in variables}):
        unit = SubElement(definitions, "Unit", name=name)
        powers = {base: str(power) for base, power in _BASE_UNITS[name].items()}
        SubElement(unit, "BaseUnit", powers)
        shown_units = {v.quantity.shown for v in variables if v.quantity.unit == name}
        for shown in sorted(shown_units - {name}):
            # The standard's form is: displayed value = factor * SI value + offset.
            display = shown_unit(shown)
            factor = repr(1 / display.factor)
            offset = repr(display.from_si(0.0))
            SubElement(unit, "DisplayUnit", name=shown, factor=factor, offset=offset)
    return definitions


def _scalar_variable(variable: Variable) -> Element:
    quantity = variable.quantity
    if variable.causality == "parameter":
        variability = "fixed"
    else:
        variability = "discrete" if quantity.whole or variable.is_discrete else "continuous"
    scalar = Element(
        "ScalarVariable",
        name=variable.name,
        valueReference=str(variable.reference),
        description=quantity.about,
        causality=variable.causality,
        variability=variability,
    )
    values = {"min": quantity.low, "max": quantity.high, "start": variable.start}
    attributes = {
        key: str(int(value)) if quantity.whole else repr(float(value))
        for key, value in values.items()
        if value is not None and abs(value) < UNBOUNDED
    }
    if not quantity.whole:
        attributes["unit"] = quantity.unit
    if quantity.shown != quantity.unit:
        attributes["displayUnit"] = quantity.shown
    if quantity.difference and quantity.unit == "K":  # a host must not add the offset of degC
        attributes["relativeQuantity"] = "true"
    SubElement(scalar, "Integer" if quantity.whole else "Real", attributes)
    return scalar


def _model_structure(variables: list[Variable]) -> Element:
    """List what each output depends on.

    An output belongs to the last step, so it depends on no present input (`dependencies=""`). An
    initial output may depend on all inputs and parameters, which is the default.
    """
    structure = Element("ModelStructure")
    outputs = SubElement(structure, "Outputs")
    initial = SubElement(structure, "InitialUnknowns")
    for index, variable in enumerate(variables, start=1):
        if variable.causality == "output":
            SubElement(outputs, "Unknown", index=str(index), dependencies="")
            SubElement(initial, "Unknown", index=str(index))
    return structure
