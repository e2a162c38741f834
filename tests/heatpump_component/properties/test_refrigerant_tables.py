"""One compiled kernel serves every pure refrigerant, and gives each its own results."""

import contextlib

import pytest

from heatpump_component import HeatPump, InputError, State, load_machine, model
from heatpump_component.core.schema.records import by_name
from heatpump_component.properties import refrigerant
from heatpump_component.properties.catalogue import refrigerant_table
from support import inputs, python, quietly

PURE = "R290", "R32", "R134a", "R600a", "R717", "R1234yf", "R1234ze(E)"


def shape_of(name):
    return repr(refrigerant_table(refrigerant(name), False))


def test_pure_refrigerants_have_the_shape_of_the_examples_r410a():
    assert set(map(shape_of, PURE)) == {shape_of("R410A")}


@pytest.mark.long
def test_only_three_fluids_of_coolprop_have_other_shapes():
    from CoolProp.CoolProp import FluidsList

    shapes = {}
    for name in FluidsList():
        with contextlib.suppress(InputError):
            shapes[name] = shape_of(name)
    assert len(shapes) > 100
    others = {name for name, shape in shapes.items() if shape != shape_of("R410A")}
    assert others == {"MD2M", "n-Perfluorobutane", "n-Perfluoropentane"}


@pytest.mark.parametrize("name", ["R290", "R32", "R134a"])
def test_the_shared_kernel_agrees_with_the_fluids_own_fits_on_floats(name):
    machine = quietly(load_machine, "uceeb-prototype", {"refrigerant": name})
    on_floats = model.step(machine, State(), inputs(), 60).outputs
    assert on_floats.run_time == 60
    assert by_name(HeatPump(machine).step(inputs(), 60)) == pytest.approx(by_name(on_floats))


STEP_WITH_REFRIGERANT = """
import sys
from heatpump_component import *
machine = load_machine("uceeb-prototype", {"refrigerant": sys.argv[1]})
inputs = Inputs(evaporator=Stream(273, 0.3), condenser=Stream(303, 0.25))
print(HeatPump(machine).step(inputs, 60).P_el)
"""


@pytest.mark.slow
def test_another_pure_refrigerant_needs_no_compiler(tmp_path):
    first = python("-c", STEP_WITH_REFRIGERANT, "R410A", HEATPUMP_CACHE=tmp_path)
    kernels = set(tmp_path.glob("heatpump_*"))
    second = python("-c", STEP_WITH_REFRIGERANT, "R134a", HEATPUMP_CACHE=tmp_path)
    assert float(first.stdout) != float(second.stdout)
    assert set(tmp_path.glob("heatpump_*")) == kernels != set()
