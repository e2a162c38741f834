"""Learning the priors from many machines: what is usual, and how much machines differ.

Each pass fits every machine with the present priors. A fit gives each number x, and the standard
deviation s that is left of it. The next priors are

    centre = mean(x)
    width**2 = mean((x - centre)**2 + s**2)

with ln(x) for a scale. The term s**2 matters: a number of which the data say nothing keeps its
width, although all fits put it at the centre.

Source: empirical Bayes by expectation and maximisation, with each fit's posterior taken as normal.
Range: the priors are independent of each other. A few passes suffice for what the data fix; what
they leave open stays near its first estimate.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from heatpump_component.fitting.evidence import Evidence
from heatpump_component.fitting.priors import Usual
from heatpump_component.fitting.search import search

NOT_LEARNT = "displacement", "volumetric_slope", "shell_loss", "inverter_shell_loss"
"""Without speeds and discharge temperatures, nothing tells these from other numbers. Passes would
only let them drift, to make up for whatever the model lacks."""


def learnt(usual: Mapping[str, Usual], machines: Iterable[Evidence]) -> dict[str, Usual]:
    """Make one pass, and return the better priors."""
    distances, variances = defaultdict(list), defaultdict(list)
    for evidence in machines:
        found = search(evidence, usual, cross_validate=False)
        results = zip(found.family.priors, found.fit.shared, found.fit.widths_left, strict=True)
        for prior, value, width_left in results:
            distances[prior.name].append(usual[prior.name].distance(value))
            variances[prior.name].append((width_left * prior.width) ** 2)

    better = dict(usual)
    for name in distances.keys() - set(NOT_LEARNT):
        old, shift = usual[name], float(np.mean(distances[name]))
        better[name] = replace(
            old,
            centre=old.centre * float(np.exp(shift)) if old.is_scale else old.centre + shift,
            width=float(np.sqrt(np.var(distances[name]) + np.mean(variances[name]))),
        )
    return better
