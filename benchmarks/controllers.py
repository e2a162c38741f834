"""A year under a controller in Python, against the plain year of release 0.1.0."""

from collections.abc import Iterator

from benchmarks.release import YEAR_OF_RELEASE, ours, release
from benchmarks.timing import Comparison

_ROUNDS = 3  # the runs take turns, so that a change in the machine's load meets them all

# Each task's further arguments to `simulate`, and how many years of the release it may take.
_TASKS = {
    "A year with a rule in Python every 15 min": (
        'controller=lambda seen: {"tank.set_point": 328.15} if seen.time % 86400 < 21600 else {}',
        2,
    ),
    "The same, with a new set point from the sensors at each call": (
        'controller=lambda seen: {"house.set_point": 293.15 - 0.01 * (seen.T_outdoor - 273.15)}',
        2,
    ),
}


def measure() -> Iterator[Comparison | str]:
    times: dict[str, list[float]] = {task: [] for task in (YEAR_OF_RELEASE, *_TASKS)}
    for _ in range(_ROUNDS):
        times[YEAR_OF_RELEASE].append(release().year_time())
        for task, (arguments, _target) in _TASKS.items():
            times[task].append(ours().year_time(arguments=arguments))
    of_release = min(times[YEAR_OF_RELEASE])
    for task, (_, target) in _TASKS.items():
        yield Comparison(task, min(times[task]), YEAR_OF_RELEASE, of_release, "at most", target)
