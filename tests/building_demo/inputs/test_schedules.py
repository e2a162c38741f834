import datetime

import numpy as np
import pytest

from building_demo.inputs import schedules
from building_demo.inputs.run_calendar import RunCalendar
from heatpump_component import InputError

DAY = 86400.0


def hours_by_day(text):
    return (schedules.hours("key", text).values.reshape(7, -1).sum(axis=1) / 60).tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("22-6", [8] * 7),
        ("Mon-Fri 22-6", [2, 8, 8, 8, 8, 6, 0]),
        ("Sun 22-6", [6, 0, 0, 0, 0, 0, 2]),
        ("mon\N{EN DASH}fri 6:30-8, 17.00-18; Saturday", [2.5] * 5 + [24, 0]),
        ("Mon-Fri 6-8, Sat-Sun 8-12", [2] * 5 + [4, 4]),
        ("Mo, We, Fr: 6-8; 12-13", [3, 1, 3, 1, 3, 1, 1]),
        ("Fri-Mon 1-2", [1, 0, 0, 0, 1, 1, 1]),
        ("Sat., Sun.", [0] * 5 + [24, 24]),
    ],
)
def test_windows_fall_on_their_days(text, expected):
    assert hours_by_day(text) == expected


@pytest.mark.parametrize(
    "text", ["M 6-8", "Mon-Fry 6-8", "6-8 Mon", "Mon 6", "weekdays 6-8", "6-25"]
)
def test_other_texts_are_refused_with_their_key(text):
    with pytest.raises(
        InputError, match=r'tank\.hours is ".*".*; expected times of day, .*Mon-Fri'
    ):
        schedules.hours("tank.hours", text)


@pytest.mark.parametrize("year", [None, 2023, 2024])
def test_weekdays_are_those_of_the_dates(year):
    calendar = RunCalendar(year)
    noons = (np.arange(-14, 2 * 365) + 0.5) * DAY
    weekdays = calendar.since_a_monday(noons) // DAY % 7
    assert weekdays.tolist() == [date.weekday() for date in calendar.dates(noons).tolist()]
    assert calendar.dates(noons)[14 + 364] == datetime.datetime(year or 2001, 12, 31, 12)
