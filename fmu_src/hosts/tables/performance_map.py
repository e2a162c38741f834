"""A machine's results on a grid, and at random points between that test what is made of them."""

from dataclasses import dataclass

import numpy as np

from fmu_src.hosts.tables.conditions import Array, Conditions
from fmu_src.hosts.tables.samples import Samples, sample
from heatpump_component import Machine

SEED = 14511
TEST_POINTS = 500  # for each of full load and part load


@dataclass(frozen=True, kw_only=True)
class PerformanceMap:
    conditions: Conditions
    grid: Samples
    """Its arrays have the axes sink, source and speed."""
    tests: dict[str, Samples]
    """Points that build no table: `full_load`, and `part_load` if there are several speeds."""


def performance_map(machine: Machine, conditions: Conditions) -> PerformanceMap:
    """Solve the machine on the grid, and at seeded points that are spread evenly over its range."""
    random = np.random.default_rng(SEED)

    def anywhere_on(axis: Array) -> Array:
        return random.uniform(axis[0], axis[-1], TEST_POINTS)

    speeds = {"full_load": conditions.speed[-1]}
    if conditions.modulates:
        speeds["part_load"] = anywhere_on(conditions.speed)
    tests = {
        load: sample(
            machine,
            conditions,
            anywhere_on(conditions.T_sink),
            anywhere_on(conditions.T_source),
            speed,
        )
        for load, speed in speeds.items()
    }
    nodes = np.ix_(conditions.T_sink, conditions.T_source, conditions.speed)
    return PerformanceMap(
        conditions=conditions, grid=sample(machine, conditions, *nodes), tests=tests
    )
