"""The certificates from which the priors are learnt, and those on which the fit is judged.

A checksum of the first word of its name decides whether a maker teaches. Any other is judged,
unless a sister company teaches. Many models are one machine under several names, even of several
makers. So each machine counts once, and none is judged that any teaching maker also sells.

`python tests/population.py` learns the priors again, and prints them for `fitting/population.py`.
"""

import functools
import re
import zlib
from collections import Counter
from dataclasses import replace

import numpy as np

from heatpump_component.fitting.learning import NOT_LEARNT, learnt
from heatpump_component.fitting.priors import ESTIMATED
from heatpump_component.fitting.publications import evidence_of
from heatpump_component.fitting.search import search
from heatpump_component.rating.certificates import read_certificates
from support import shared_file

KEYMARK = "certificates/keymark.csv.gz"
HPLIB = "certificates/hplib_database_reduced.csv.gz"

PASSES = 4
MOST_OF_A_MAKER = 6  # machines, so that no large maker decides what is usual
COMMON_REFRIGERANTS = "R32", "R290", "R410A", "R407C"  # each further one would compile a kernel

# Words in the names of companies that belong together, as far as we know.
GROUPS = [
    "nibe|ctc|kaukora|ait-deutschland|waterkotte",
    "bdr|brötje|remeha|baxi|dietrich",
    "atlantic|guillot",
    "ariston|elco|wolf|atag",
    "carrier|riello|toshiba|viessmann|kospel|midea|clivet",
]


def company(certificate):
    name = certificate.manufacturer.lower()
    return next((group for group in GROUPS if re.search(group, name)), name.split()[0])


def teaches(certificate):
    first_word = certificate.manufacturer.lower().split()[0]
    return zlib.crc32(first_word.encode()) % 2 == 0


@functools.cache
def certificates(name):
    return list(read_certificates(shared_file(name)))


def average_points(certificate):
    """Return what tells one machine from another."""
    records = [record for record in certificate.records if record.climate == "average"]
    return {
        (test.capacity, test.COP)
        for record in records or certificate.records
        for test in record.points
    }


def distinct(candidates, known=()):
    """Yield those that share less than half their points with each earlier or `known` machine."""
    owners = {}
    for index, certificate in enumerate([*known, *candidates]):
        points = average_points(certificate)
        shared = Counter(owner for point in points for owner in owners.get(point, ()))
        if index >= len(known):
            if shared and 2 * max(shared.values()) >= len(points):
                continue
            yield certificate
        for point in points:
            owners.setdefault(point, []).append(index)


def shuffled(items, seed):
    return [items[index] for index in np.random.default_rng(seed).permutation(len(items))]


def learning_set(*, has_air_source):
    """Air units come from the table with all climates. Others are few, so hplib's are added."""
    listed = certificates(KEYMARK) + ([] if has_air_source else certificates(HPLIB))
    suitable = [
        one
        for one in listed
        if teaches(one)
        and (one.source == "air") == has_air_source
        and one.refrigerant in COMMON_REFRIGERANTS
    ]
    chosen, counts = [], Counter()
    for certificate in shuffled(list(distinct(suitable)), seed=0):
        counts[certificate.manufacturer] += 1
        if counts[certificate.manufacturer] <= MOST_OF_A_MAKER:
            chosen.append(certificate)
    return chosen


@functools.cache
def judged_set():
    """Return all distinct machines of the other makers, in a random order."""
    taught = [*learning_set(has_air_source=True), *learning_set(has_air_source=False)]
    companies = set(map(company, taught))
    listed = certificates(KEYMARK)
    others = [one for one in listed if not teaches(one) and company(one) not in companies]
    known = [*taught, *filter(teaches, listed)]
    return list(distinct(shuffled(others, seed=1), known))


def in_climates(certificate, *climates):
    return replace(
        certificate, records=[one for one in certificate.records if one.climate in climates]
    )


def turndown(machines, usual):
    """Return the median of the inverters' slowest speed over their fastest."""
    fits = (search(evidence, usual, cross_validate=False) for evidence in machines)
    return np.median([one.speeds.min() / one.speeds.max() for one in fits if one.sheet.is_inverter])


def learn(*, has_air_source):
    machines = [evidence_of(one) for one in learning_set(has_air_source=has_air_source)]
    usual = ESTIMATED
    for _ in range(PASSES):
        usual = learnt(usual, machines)
    return usual


def print_priors(name, has_air_source):
    chosen = learning_set(has_air_source=has_air_source)
    usual = learn(has_air_source=has_air_source)
    print(f"# {len(chosen)} machines of {len({one.manufacturer for one in chosen})} makers")
    print(f"{name} = {{")
    for key, one in usual.items():
        if one != ESTIMATED[key] and key not in NOT_LEARNT:
            print(f'    "{key}": ({one.centre:.3g}, {one.width:.2g}),')
    print(f"}}\n# turndown {turndown(map(evidence_of, chosen), usual):.2f}")


if __name__ == "__main__":
    print_priors("AIR", has_air_source=True)
    print_priors("LIQUID", has_air_source=False)
