"""How sure a result is: its year, run again with other values of all that is not known.

sources    what is not known, by how much, and on what evidence
changes    what a value of each source does to a plant
sampling   the draws, which are the same for every plant
years      running the sampled years, and the intervals of their figures
drivers    which sources explain a figure's variance
"""

from building_demo.studies.uncertainty.years import check_sampling, with_uncertainty

__all__ = ["check_sampling", "with_uncertainty"]
