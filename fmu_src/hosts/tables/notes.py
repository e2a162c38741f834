"""The sentences that say what a table holds. The files' heads and the README share them."""

import importlib.metadata
from collections.abc import Iterator, Sequence
from itertools import groupby

from fmu_src.hosts.tables.accuracy import Accuracy
from fmu_src.hosts.tables.conditions import SIDE_PORTS, Conditions
from fmu_src.hosts.tables.full_load import FullLoad
from heatpump_component import Machine
from heatpump_component.core.schema.units import ZERO_CELSIUS


def release() -> str:
    return importlib.metadata.version("heatpump-fmu")


def celsius(T: float) -> str:
    return f"{round(T - ZERO_CELSIUS, 2):zg}"


def origin(machine: Machine) -> Iterator[str]:
    yield f"Performance of the machine {machine.name}, computed by heatpump-fmu {release()}."
    if machine.fit:
        yield f"{machine.fit.summary} The data cover {machine.fit.covered}."
    yield from machine.cautions()


def contents(machine: Machine, conditions: Conditions) -> Iterator[str]:
    """Yield what every format includes and leaves out."""
    yield _flows(machine, conditions)
    if machine.has_air_source or machine.condenser.is_air:
        yield (
            "Air has the humidity of EN 14511: its wet bulb lies 1 K below the dry bulb up to "
            "12 degC, and is 14 degC at 20, 19 degC at 27 and 24 degC at 35 degC."
        )
    if machine.frost and not conditions.is_cooling:
        yield (
            "Heat and electricity are means over frosting and defrosting, so the host must add "
            "no defrost of its own."
        )
    elif machine.has_air_source and not conditions.is_cooling:
        yield "The machine has no section [frost], so the values hold for a coil without frost."
    if machine.condenser.is_air and conditions.is_cooling:
        yield "The cooling includes the latent heat of the moisture that condenses."
    fans = "the built-in fans and " if machine.has("P_fan") else ""
    yield (
        f"Electricity includes {fans}{machine.standby_power:g} W of standby, and no pumps. "
        "Standby while the compressor rests and the losses of starts are in no table."
    )


def for_hosts(machine: Machine, table: FullLoad) -> Iterator[str]:
    """Yield what holds for the tables of both IBPSA and EnergyPlus."""
    yield from contents(machine, table.conditions)
    if machine.field_allowance:
        yield (
            f"Electricity includes the field allowance of {machine.field_allowance:.1%}, so it "
            "is that of a building, and above that of a data sheet."
        )
    if filled := int((~table.runs).sum()):
        yield (
            f"At {filled} of the {table.runs.size} nodes the machine does not run at full speed. "
            "These repeat the nearest node at which it runs, and are no results. The file "
            f"{table.conditions.name}.csv gives their status."
        )


def supply_limits(table: FullLoad) -> str:
    """Return the sink's limit over each range of the source's temperature, as one sentence."""
    ranges = []
    pairs = zip(map(celsius, table.sink_limit), map(celsius, table.T_source), strict=True)
    for limit, group in groupby(pairs, key=lambda pair: pair[0]):
        sources = [source for _, source in group]
        span = " to ".join(dict.fromkeys([sources[0], sources[-1]]))
        ranges.append(f"{limit} degC with a source of {span} degC")
    direction = "cools down" if table.conditions.is_cooling else "heats up"
    return f"On the grid, and at full speed, the machine {direction} to {', '.join(ranges)}."


def errors(accuracies: Sequence[Accuracy]) -> Iterator[str]:
    yield "Errors against the model, at random points that were not used to build this file:"
    yield from map(str, accuracies)


def _flows(machine: Machine, conditions: Conditions) -> str:
    held, streams = conditions.held, []
    for port in ("evaporator", "condenser", "engine", *conditions.side_ports):
        if not machine.has_port(port):
            continue
        if not machine.has(f"{port}.m_flow"):
            streams.append(f"the {port}'s air as its fan moves it at a fan_speed of 1")
            continue
        stream = f"{held[f'{port}.m_flow']:g} kg/s of {machine.fluid_at(port)} through the {port}"
        if (T_in := held.get(f"{port}.T_in")) is not None:
            stream += f" entering at {celsius(T_in)} degC"
        streams.append(stream)
    idle = [
        port for port in SIDE_PORTS if machine.has_port(port) and port not in conditions.side_ports
    ]
    no_flow = f" No water flows through the {' or the '.join(idle)}." if idle else ""
    return f"The flows are {', and '.join(streams)}.{no_flow}"
