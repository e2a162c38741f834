"""Timers, as series that repeat every week.

They have one value a minute, and count their time from the start of a Monday.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from building_demo.inputs.series import Series
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.schema.units import DAY, MINUTE

WEEKDAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"

_MINUTES_A_DAY = int(DAY / MINUTE)
_TIME_OF_DAY = r"(\d\d?)(?:[:.]([0-5]\d))?"  # 6, 6:30 or 6.30
_UNTIL = r" *[-\u2013] *"  # a hyphen or an en dash
_WINDOW = re.compile(rf"{_TIME_OF_DAY}{_UNTIL}{_TIME_OF_DAY}")
_DAYS = re.compile(rf"([A-Za-z]{{2,}})\.?(?:{_UNTIL}([A-Za-z]{{2,}})\.?)?:? *")  # Mon, or Mon-Fri


def hours(key: str, text: str, *, within: float = 1.0, outside: float = 0.0) -> Series:
    """Return a timer for a text such as "11:00-12:30, 22-6", or "Mon-Fri 22-6; Sat, Sun 23-8".

    Days hold for all windows after them, up to other days or a semicolon. Days without a window
    mean the whole day, and a window without days means every day. A window that passes midnight
    belongs to the day on which it begins. `key` names the setting in an error message.

    >>> hours("hours", "11:00-12:30, 22-6").values.sum() / 60 / 7
    np.float64(9.5)
    >>> hours("hours", "Mon-Fri 6-8, 18-19; Sunday").values.sum() / 60
    np.float64(39.0)
    """
    minutes = np.full(len(WEEKDAYS) * _MINUTES_A_DAY, outside)
    try:
        for group in text.split(";"):
            for days, span in _windows(group):
                for day in days:
                    minutes.put(day * _MINUTES_A_DAY + span, within, mode="wrap")
    except ValueError as error:
        part = "" if str(error) == text else f", with {quoted(str(error))} in it"
        raise InputError(
            f'{key} is {quoted(text)}{part}; expected times of day, as "11:00-12:30, '
            '22:00-6:00", with any days in English before them, as "Mon-Fri 22-6; Sat, Sun 23-8"'
        ) from None
    return Series(minutes, MINUTE)


def weekly(weekday: str, start: float, duration: float) -> Series:
    """Return a timer that is on once a week, from `start` [s] after that day's midnight."""
    times = np.arange(len(WEEKDAYS) * _MINUTES_A_DAY) * MINUTE
    values = (times < duration).astype(float)
    return Series(values, MINUTE, start=WEEKDAYS.index(weekday) * DAY + start)


def _windows(group: str) -> Iterator[tuple[list[int], Any]]:
    """Yield the days and the minutes of each window, or raise a `ValueError` with the bad part."""
    days = list(range(len(WEEKDAYS)))
    named: list[int] = []  # days that have had no window yet
    for item in filter(None, map(str.strip, group.split(","))):
        if match := _DAYS.match(item):
            first, last = _weekday(match[1]), _weekday(match[2] or match[1])
            count = (last - first) % len(WEEKDAYS) + 1
            named += [(first + later) % len(WEEKDAYS) for later in range(count)]
            item = item[match.end() :]
        if item:
            days, named = named or days, []
            yield days, _minutes_within(item)
    if named:
        yield named, np.arange(_MINUTES_A_DAY)


def _weekday(name: str) -> int:
    """Return the number of a day that is named in full, or by two or more of its first letters."""
    for number, day in enumerate(WEEKDAYS):
        if day.lower().startswith(name.lower()):
            return number
    raise ValueError(name)


def _minutes_within(window: str) -> Any:
    """Return the minutes of one window, counted on past midnight."""
    match = _WINDOW.fullmatch(window)
    if match is None:
        raise ValueError(window)
    start_hour, start_minute, end_hour, end_minute = map(int, match.groups("0"))
    start = 60 * start_hour + start_minute
    end = 60 * end_hour + end_minute
    if max(start, end) > _MINUTES_A_DAY or start == end:
        raise ValueError(window)
    return np.arange(start, end if start < end else end + _MINUTES_A_DAY)
