"""The single U-pipe in a borehole, and the effective borehole resistance that it gives.

    R_borehole = (T_wall - (T_in + T_out) / 2) / (Q_flow / H)
    R_pipe     = ln(r_outer / r_inner) / (2 pi k_pipe) + 1 / (2 pi r_inner h)

    R_borehole        effective resistance from the borehole's wall to the brine [m K/W]
    R_pipe            resistance from the outside of one leg to its brine [m K/W]
    T_wall            mean temperature of the borehole's wall [K]
    T_in, T_out       brine as it enters and leaves the borehole [K]
    Q_flow / H        heat flow out of the ground, for each metre of borehole [W/m]
    r_inner, r_outer  radii of the pipe [m]
    k_pipe            thermal conductivity of the pipe [W/(m K)]
    h                 heat transfer coefficient of the brine [W/(m2 K)]

pygfunction computes R_borehole from R_pipe and the grout. It includes the heat that passes from one
leg to the other, so it grows as the flow falls.

Assumptions: each leg lies halfway between the centre and the wall, and the brine's properties are
constant.

Source: for the grout, Claesson and Hellström (2011), "Multipole method to calculate borehole
thermal resistances in a borehole heat exchanger"; for h, Gnielinski (2013), "On heat transfer in
tubes".
Range: laminar and turbulent flow; h is interpolated between Reynolds numbers of 2300 and 4000.
"""

import numpy as np

from building_demo.parts.g_function import BURIED_DEPTH
from heatpump_component.core.io.remembering import remembered
from heatpump_component.properties import SecondaryFluid

BORE_RATIO = 9 / 11  # inner over outer diameter: at SDR 11 the wall is 1/11 of the diameter

_PIPE_CONDUCTIVITY = 0.4  # W/(m K); our estimate for polyethylene
_PIPE_ROUGHNESS = 1.5e-6  # m; our estimate for smooth plastic


@remembered("pygfunction", "scipy")
def effective_resistance(
    *,
    borehole_length: float,
    borehole_diameter: float,
    pipe_diameter: float,
    ground_conductivity: float,
    grout_conductivity: float,
    m_flow: float,
    brine: SecondaryFluid,
) -> float:
    """Return R_borehole [m K/W] of one borehole, through which `m_flow` [kg/s] passes."""
    from pygfunction import boreholes, pipes

    r_borehole = borehole_diameter / 2
    r_outer = pipe_diameter / 2
    r_inner = BORE_RATIO * r_outer
    h = pipes.convective_heat_transfer_coefficient_circular_pipe(
        m_flow,
        r_inner,
        brine.viscosity,
        brine.density,
        brine.conductivity,
        brine.cp,
        _PIPE_ROUGHNESS,
    )
    R_wall = pipes.conduction_thermal_resistance_circular_pipe(r_inner, r_outer, _PIPE_CONDUCTIVITY)
    u_pipe = pipes.SingleUTube(
        pos=[(-r_borehole / 2, 0), (r_borehole / 2, 0)],
        r_in=r_inner,
        r_out=r_outer,
        borehole=boreholes.Borehole(borehole_length, BURIED_DEPTH, r_borehole, 0, 0),
        k_s=ground_conductivity,
        k_g=grout_conductivity,
        R_fp=R_wall + 1 / (2 * np.pi * r_inner * h),
    )
    return float(u_pipe.effective_borehole_thermal_resistance(m_flow, brine.cp))
