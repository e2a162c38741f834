"""The curve fits that other tools use, as yardsticks for the fit of a machine.

Each takes the rows that were seen and the rows to predict, as `DataSheet`s with masks, and returns
its relative errors on the second.
"""

import numpy as np


def carnot_share(sheet, seen, asked):
    """COP = share * T_out / (T_out - T_source), with one share."""
    carnot = sheet.T_out / np.maximum(sheet.T_out - sheet.T_source, 5)
    share = np.exp(np.log(sheet.COP / carnot)[seen].mean())
    return (share * carnot / sheet.COP - 1)[asked]


def log_polynomial(sheet, values, seen, asked, *, degree, also=()):
    """The values' logarithm is a polynomial in both temperatures, any stated speed, and `also`."""
    variables = [sheet.T_source, sheet.T_out, *also]
    if sheet.is_inverter and not sheet.is_inferred.any():
        variables.append(sheet.speeds)
    scaled = [(x - x[seen].mean()) / (x[seen].std() or 1) for x in variables]
    terms = [np.ones(len(values)), *scaled]
    if degree == 2:
        terms += [x * y for index, x in enumerate(scaled) for y in scaled[index:]]
    matrix = np.transpose(terms)
    coefficients, *_ = np.linalg.lstsq(matrix[seen], np.log(values[seen]))
    return (np.exp(matrix @ coefficients) / values - 1)[asked]
