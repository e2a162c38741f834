"""One compiled kernel serves every pure refrigerant, and gives each its own results."""

import pytest

from heatpump_component import HeatPump, InputError, State, load_machine, model
from heatpump_component.core.schema.records import by_name
from heatpump_component.properties import refrigerant
from heatpump_component.properties.catalogue import refrigerant_table
from support import inputs, python, quietly

PURE = "R290", "R32", "R134a", "R600a", "R717", "R1234yf", "R1234ze(E)"


def shape_of(name):
    return repr(refrigerant_table(refrigerant(name), False))


def test_pure_fluids_have_one_shape_and_blends_others():
    assert len(set(map(shape_of, PURE))) == 1
    assert len({shape_of("R290"), shape_of("R410A"), shape_of("R407C")}) == 2


@pytest.mark.long
def test_every_pure_fluid_of_coolprop_has_that_shape():
    from CoolProp.CoolProp import FluidsList

    shapes = {}
    for name in FluidsList():
        try:
            if not any(refrigerant(name).glide):
                shapes[name] = shape_of(name)
        except InputError:
            continue
    assert len(shapes) > 90
    assert set(shapes.values()) == {shape_of("R290")}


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
    first = python("-c", STEP_WITH_REFRIGERANT, "R290", HEATPUMP_CACHE=tmp_path)
    kernels = set(tmp_path.glob("heatpump_*"))
    second = python("-c", STEP_WITH_REFRIGERANT, "R134a", HEATPUMP_CACHE=tmp_path)
    assert float(first.stdout) != float(second.stdout)
    assert set(tmp_path.glob("heatpump_*")) == kernels != set()
