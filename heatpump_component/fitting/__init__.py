"""From data to a machine: certificates, makers' tables, measured points, and the best settings.

`heatpump fit` goes through these modules, from the top down:

    publications        the user's files, with `certificate_points` and `makers_table`
    evidence            their rows, and what else is known of the machine
    calibrate           the steps below, which give a `result` and its `parity_plot`
    unstated_speeds     what the rows stand for, if a table has neither speeds nor levels
    data_sheet          the rows as arrays, completed to the conditions of their tests
    base_machine        the parts that the machine has
    family              its fitted keys, from `priors`, `population` and `efficiency_curves`
    response            its heat and power at all rows, quickly and smoothly
    search              the three above as a problem for the `fitter`, which knows no machines
    speeds              an inverter's range and limit, from the rows' speeds
    review              the test of the finished machine

`learning` gives the priors in `population`. `matching` finds a machine's coefficients from a point
with measured pressures, and `tuning` the settings that give a duty with the least power.
"""

from pathlib import Path

TABLES = Path(__file__).parent / "examples"
"""The folder of the bundled example tables."""
