"""Rating points such as B0/W35, which fix an outlet temperature and leave flows to a standard.

`point` says what such a point is, `en14511` holds the standard's conditions for each kind of
source and sink, and `inputs` finds the inputs with which a machine works at a point, by the
iterations in `search` and `duty`. `frost_cycles` takes means over frosting and defrosting.
"""

from heatpump_component.standard_points.en14511 import nominal_source
from heatpump_component.standard_points.inputs import inputs_for, rated_flows, single_inputs
from heatpump_component.standard_points.point import DUTY, Point

__all__ = ["DUTY", "Point", "inputs_for", "nominal_source", "rated_flows", "single_inputs"]
