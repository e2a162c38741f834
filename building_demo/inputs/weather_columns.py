"""The columns of any weather file, laid on even steps.

The air is as it was at the instant of its row. The sunshine is the mean over the row's step, unless
the file's format says otherwise. Only the temperature must be sound; see `weather.Column`.
"""

import re
from dataclasses import replace

import numpy as np

from building_demo.inputs.resampling import Grid
from building_demo.inputs.steps import read_steps
from building_demo.inputs.sunshine import spread_over_hours
from building_demo.inputs.weather import Column
from building_demo.inputs.weather_sites import Site
from heatpump_component import InputError
from heatpump_component.core.io.cells import Cells
from heatpump_component.core.schema.declarations import Quantity
from heatpump_component.core.schema.units import HOUR, ZERO_CELSIUS

# The ranges admit the errors of real sensors. What is beyond nature is then read as its limit.
_IRRADIANCE = Quantity(unit="W/m2", shown="W/m2", low=-20, high=1500, about="Solar irradiance")
COLUMNS = {
    "T_outdoor": Quantity(
        unit="K",
        shown="degC",
        low=ZERO_CELSIUS - 60,
        high=ZERO_CELSIUS + 60,
        about="Temperature of the outdoor air",
    ),
    "relative_humidity": Quantity(
        unit="1", shown="%", low=0, high=1.5, about="Relative humidity of the outdoor air"
    ),
    "global_horizontal": _IRRADIANCE,
    "diffuse_horizontal": _IRRADIANCE,
    "wind_speed": Quantity(unit="m/s", shown="m/s", low=0, high=75, about="Speed of the wind"),
}

_HIGHEST_USUAL_HUMIDITY = 1.1  # a sensor in fog may read this much

_NEGATIVE_CODES = r"-9900|-9999?|-0(?!\.)"  # of TMY3, NASA and NSRDB, and AixWeather
_CODES_FOR_MISSING = {
    "T_outdoor": rf"999?\.9|{_NEGATIVE_CODES}",
    "relative_humidity": rf"999|{_NEGATIVE_CODES}",
    "global_horizontal": rf"9999|{_NEGATIVE_CODES}",
    "diffuse_horizontal": rf"9999|{_NEGATIVE_CODES}",
    "wind_speed": rf"999|99\.9|{_NEGATIVE_CODES}",
}


def without_codes(cells: Cells) -> Cells:
    """Empty the cells that hold a standard format's code for a missing value."""
    texts = dict(cells.texts)
    for name in _CODES_FOR_MISSING.keys() & texts.keys():
        texts[name] = re.sub(rf"(?m)^({_CODES_FOR_MISSING[name]})[.,]?0*$", "", texts[name])
    return replace(cells, texts=texts)


def other_columns(cells: Cells, grid: Grid, site: Site, clock_offset: float) -> dict[str, Column]:
    """Return the columns besides the temperature. The clock is `clock_offset` ahead of UTC."""
    columns = {}
    for name in list(COLUMNS)[1:]:
        if name not in cells.texts:
            continue
        try:
            if name == "relative_humidity":
                columns[name] = _humidity(cells, grid, clock_offset)
            elif name == "wind_speed":
                wind, doubts = grid.states(read_steps(cells, name, COLUMNS[name], grid.calendar))
                columns[name] = Column(wind.shifted(-clock_offset), tuple(doubts))
            else:
                columns[name] = _sunshine(cells, name, grid, site, clock_offset)
        except InputError as error:
            columns[name] = Column(flaw=str(error))
    return columns


def _humidity(cells: Cells, grid: Grid, clock_offset: float) -> Column:
    name = "relative_humidity"
    steps = read_steps(cells, name, COLUMNS[name], grid.calendar)
    doubts = []
    # No air on earth stays below 1.1 % for a whole day.
    if 0 < steps.values.max() <= _HIGHEST_USUAL_HUMIDITY / 100:
        if cells.units.get(name) or "%" in cells.texts[name]:
            raise InputError(
                f"{name} never exceeds {steps.values.max():.1%}; if it is a share of 1, give it "
                f'that unit, as in --column "{name} [1]=HEADING"'
            )
        steps = replace(steps, values=100 * steps.values)
        doubts.append(f"{name} has no unit and never exceeds 1.1, so 1 is read as 100 %.")
    if steps.values.max() > _HIGHEST_USUAL_HUMIDITY:
        line = grid.calendar.lines[steps.rows[steps.values.argmax()]]
        doubts.append(f"{name} reaches {steps.values.max():.0%} on line {line}; it is cut to 100%.")
    series, on_steps = grid.states(replace(steps, values=np.minimum(steps.values, 1)))
    return Column(series.shifted(-clock_offset), (*doubts, *on_steps))


def _sunshine(cells: Cells, name: str, grid: Grid, site: Site, clock_offset: float) -> Column:
    if site.latitude is None or site.longitude is None:
        raise InputError("has sunshine, so weather.latitude and weather.longitude are needed")
    steps = read_steps(cells, name, COLUMNS[name], grid.calendar)
    series, doubts = grid.means(replace(steps, values=np.maximum(steps.values, 0)))
    series = replace(series, values=np.maximum(series.values, 0))  # against rounding
    row_to_middle = grid.interval / 2 * (-1 if grid.calendar.marks_end else 1)
    if site.sun_offset is not None:
        series = series.shifted(site.sun_offset * HOUR - row_to_middle)
    elif site.sun_precedes_row:
        series = series.shifted(-grid.interval / 2 - row_to_middle)
    in_utc = series.shifted(-clock_offset)
    return Column(spread_over_hours(in_utc, site.latitude, site.longitude), tuple(doubts))
