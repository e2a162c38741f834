"""How sure a result is: its year, run again with other values of all that is not known.

sources       what is not known, by how much, and on what evidence
changes       what a value of each source does to a plant
sampling      the draws, which are the same for every plant
years         running the sampled years, and the intervals of their figures
fair_saving   a sample's saving, where plant and baseline no longer give equal comfort
drivers       which sources explain a figure's variance
cautions      the reasons to doubt the intervals
"""

from building_demo.studies.uncertainty.years import check_sampling, with_uncertainty

__all__ = ["check_sampling", "with_uncertainty"]
