"""What a client should be careful about: each of the result's cautions, in a client's words.

The engineer's part numbers the cautions as notes. Every note is named by exactly one point here.
One for which we have no words of our own is therefore still pointed out, and never dropped.
"""

import re
from typing import NamedTuple

from building_demo.results.cautions import cautions, doubts
from building_demo.results.result import Result
from building_demo.results.wording import listed, percent

_ON_COMPARISON = (
    "The gain from the extra heat recovery is less sure, because the plant without it, with which "
    "this one was compared, has troubles of its own."
)

# For a pattern that a caution begins with, the client's words. They may use its named groups.
# The first pattern that matches is taken.
_WORDINGS = {
    r"The plant leaves (?P<share>[\d.]+)% of the space heating": (
        "The rooms get too cold at times: {share} of the heating that they need is missing. "
        "That makes the efficiency and the bill look better than they are."
    ),
    r"The plant leaves (?P<share>[\d.]+)% of the hot water": (
        "The hot water runs cool at times: {share} of what is wanted is missing. That makes "
        "the efficiency and the bill look better than they are."
    ),
    r"The plant leaves (?P<share>[\d.]+)% of the cooling": (
        "The rooms get too warm at times: {share} of the cooling that they need is missing."
    ),
    r"The plant had protection stops": (
        "The heat pump sometimes switches itself off for its own protection. Have the installer "
        "check the temperatures and flows that it must work with."
    ),
    r"The plant missed legionella": (
        "The weekly heating of the tank against legionella bacteria does not always get hot enough."
    ),
    r"The plant ran .* That is (?P<share>[\d.]+)% .* is usual": (
        "The heat pump works outside its test data for {share} of its running time, which is usual."
    ),
    r"The plant ran .* That is (9[5-9]|100)\.\d%": (
        "The heat pump nearly always works under conditions that its data do not cover, so the "
        "figures are much less sure. Ask its maker for data at this plant’s temperatures."
    ),
    r"The plant ran .* That is (?P<share>[\d.]+)%": (
        "For {share} of its running time the heat pump works under conditions that its data do not "
        "cover, so the figures are less sure."
    ),
    r"The baseline |The machine with only |Comfort differs|The heights in |\[baseline\] ": (
        _ON_COMPARISON
    ),
    r"Tanks and floor end with|The costs of a year are scaled": (
        "Too little of the year was simulated to tell a year’s costs."
    ),
    r"The compressor makes [\d,]+ starts, (?P<starts>\d+) a day": (
        "The heat pump starts about {starts} times a day, which wears it. A buffer tank or other "
        "settings would help."
    ),
    r'control\.strategy is "price"': (
        "The plant is set to use cheap hours, but the tariff that was assumed has none."
    ),
    r".* averages (?P<degrees>\d+) degC, where legionella": (
        "Some of the stored drinking water averages about {degrees}\N{NO-BREAK SPACE}°C, where "
        "legionella bacteria can grow. Ask the installer how it will be disinfected."
    ),
    r"[\d,]+ kWh of the engine's heat are lost": (
        "Some of the gas engine’s heat is wasted, because the heating water is too hot to take it."
    ),
    r"The plant gives the rooms only": (
        "The plant cannot supply the yearly demand that was given, so the building’s heat loss is "
        "uncertain."
    ),
    r"Each borehole must be (?P<length>\d+) m": (
        "Each borehole would be {length}\N{NO-BREAK SPACE}m deep, which is more than is usually "
        "drilled. Plan more boreholes, and shorter ones."
    ),
    r"\d+ sampled years give only rough|\d+ of the sampled years failed|.* impossible plant": (
        "The ranges on this page are only rough."
    ),
    r"In \d+% of the sampled years, the plant leaves": (
        "The plant has little reserve. If you need more heat or hot water than was assumed, it may "
        "fall short."
    ),
    r"\S+ has no interval": "For some figures no range could be computed.",
}

_ON_FILES = "Some of the data that were supplied had gaps or look unusual, and should be checked."
_ON_MACHINE = "The heat pump’s data describe it only roughly, so the figures are less sure."
_ON_UNUSED = "Some of the data or settings that were supplied were not used."
_ON_SITE = "Some assumptions about the site may not suit its climate."
_OTHER_DOUBT = "There is further reason to doubt these figures. Ask your consultant about it."
_OTHER_ADVICE = "Some details of the design deserve a second look. Ask your consultant about them."


class Point(NamedTuple):
    """Something to be careful about, and the numbers of the notes that it stands for."""

    words: str
    notes: list[int]

    @property
    def reference(self) -> str:
        return f"{'note' if len(self.notes) == 1 else 'notes'} {listed([*map(str, self.notes)])}"


def notes(result: Result) -> list[str]:
    """Return all the cautions for an engineer. They are numbered from 1."""
    return [*cautions(result), *(result.uncertainty.cautions if result.uncertainty else ())]


def points(result: Result) -> list[Point]:
    """Return the points for a client. Notes that come to the same words share one."""
    by_origin = {
        **dict.fromkeys(result.files.doubts, _ON_FILES),
        **dict.fromkeys(result.files.notices, _ON_UNUSED),
        **dict.fromkeys(result.plant.machine.cautions(), _ON_MACHINE),
        **dict.fromkeys(result.site_notices, _ON_SITE),
    }
    if size := result.design.size:
        by_origin[size.in_words] = f"The heat pump is {size.verdict} for this building: see above."
    doubtful = {*doubts(result), *(result.uncertainty.cautions if result.uncertainty else ())}
    numbers: dict[str, list[int]] = {}
    for number, note in enumerate(notes(result), start=1):
        otherwise = _OTHER_DOUBT if note in doubtful else _OTHER_ADVICE
        words = by_origin.get(note) or reworded(note) or otherwise
        numbers.setdefault(words, []).append(number)
    return [Point(*point) for point in numbers.items()]


def reworded(note: str) -> str | None:
    """Return a client's words for a caution, if we have any."""
    for pattern, words in _WORDINGS.items():
        if found := re.match(pattern, note):
            values = found.groupdict()
            if "share" in values:
                share = float(values["share"]) / 100
                values["share"] = f"about {percent(share)}" if share else "a tiny part"
            return words.format(**values)
    return None
