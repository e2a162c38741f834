"""A sweep: every case of a study, as one table with a row for each case, and a plot of it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from building_demo.studies import plots
from building_demo.studies.study import VARIANT, Study
from building_demo.studies.timing import concerns_timing
from building_demo.studies.variables import Variable, cases_of, is_known_key, row_of
from heatpump_component.core.io.file_sets import FileSet
from heatpump_component.core.schema.units import shown_unit

TABLE = "sweep.csv"
PLOT = "sweep.png"

_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r"  # make a spreadsheet evaluate a cell


def _is_table(start: bytes) -> bool:
    """Tell from the start of a file whether a sweep wrote it, so that it may be replaced.

    Our header has the varied keys, then `error`, and then the summary unless every case failed.
    """
    header = start.splitlines()[0].decode(errors="replace")
    keys, error, summary = header.partition(",error")
    if summary:
        return {"spf.system", "balance_error"} <= set(summary.split(","))
    names = [key.partition(" [")[0] for key in keys.split(",")]
    return bool(error) and all(name == VARIANT or is_known_key(name) for name in names)


_FILES = FileSet({TABLE: _is_table, PLOT: plots.is_picture})


def sweep(
    study: Study,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> list[dict[str, Any]]:
    """Run every case of a study, and return one flat row for each, in order.

    A row has the varied keys in SI units, `error`, and the summary of the run.

    With `out`, each result is kept in that folder as it arrives, so that a second call resumes. At
    the end the table and the plot are written there, both or neither, in place of an earlier
    sweep's.
    """
    variables = study.variables()
    cases = cases_of(variables, study.samples, study.seed)
    if out:
        _FILES.check(Path(out), [TABLE, PLOT], study.inputs())
    with study.runner(Path(out, "cases") if out else None, workers, scheduler) as runner:
        results = runner.rows(cases, progress)

    # A case that failed has no summary, but its row gets the same columns as all others.
    empty_row = dict.fromkeys(name for result in results for name in result)
    rows = [
        row_of(variables, case, empty_row | result)
        for case, result in zip(cases, results, strict=True)
    ]
    if out:
        contents = _file_contents(study, variables, rows)
        _FILES.write(Path(out), contents, study.inputs())
    return rows


def tidy(variables: list[Variable], rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Return the rows as a table, with each varied key in the unit that people use for it.

    That unit is added to the column's name, as in "tank.volume [L]".
    """
    table = pd.DataFrame(rows)
    for variable in variables:
        if variable.quantity and variable.quantity.shown != "1":
            key, unit = variable.key, variable.quantity.shown
            table[key] = [_in_unit(row[key], unit) for row in rows]
            table = table.rename(columns={key: f"{key} [{unit}]"})
    return table


def _in_unit(value: Any, unit: str) -> Any:
    """Convert a number from SI. Ten digits hide the rounding errors of the conversion."""
    if not isinstance(value, float):
        return value
    return float(f"{shown_unit(unit).from_si(value):.10g}")


def _file_contents(
    study: Study, variables: list[Variable], rows: list[dict[str, Any]]
) -> dict[str, str | bytes]:
    """Return the table, and the plot if any case ran, by the names of their files."""
    table = tidy(variables, rows)
    contents: dict[str, str | bytes] = {
        TABLE: table.map(_escape_formula).to_csv(index=False, lineterminator="\n")
    }
    succeeded = table[table["error"].isna()]
    if len(succeeded):
        varied_columns = list(table.columns[: len(variables)])
        contents[PLOT] = plots.picture(
            succeeded,
            varied_columns,
            is_grid=study.samples is None,
            with_cost=concerns_timing(study),
        )
    return contents


def _escape_formula(cell: Any) -> Any:
    """Keep a spreadsheet from taking a user's text for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
