"""A sweep, as one tidy table with its plot."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from building_demo.studies.study import Study
from building_demo.studies.variables import Variable, cases_of, variables_of
from heatpump_component.core.figures import figure, save
from heatpump_component.core.files import write_atomically
from heatpump_component.core.units import shown_unit

TABLE, PLOT = "sweep.csv", "sweep.png"
HEADLINES = "spf.system", "gain", "unmet_share", "economics.net_present_value"

_MOST_LINES = 8


def sweep(
    study: Study,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> list[dict[str, Any]]:
    """Return one flat row for each case, in order: the varied keys in SI, `error`, and the summary.

    With `out`, each result is kept there as it arrives, so that a second call resumes.
    """
    variables = variables_of(study.vary)
    cases = cases_of(variables, study.samples, study.seed)
    with study.runner(Path(out, "cases") if out else None, workers, scheduler) as runner:
        results = runner.rows(cases, progress)
    rows = []
    for case, result in zip(cases, results, strict=True):
        varied = {variable.key: variable.in_si(case[variable.key]) for variable in variables}
        rows.append(varied | result | varied)
    if out:
        table = tidy(variables, rows)
        write_atomically(
            Path(out, TABLE), table.map(_inert).to_csv(index=False, lineterminator="\n")
        )
        if table["error"].isna().any():
            save(
                _plot(table[table["error"].isna()], len(variables), study.samples is None),
                Path(out, PLOT),
            )
    return rows


def tidy(variables: list[Variable], rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Return the rows with the varied keys in the units that people use."""
    table = pd.DataFrame(rows)
    for variable in variables:
        if variable.quantity and (shown := variable.quantity.shown) != "1":
            unit = shown_unit(shown)
            values = [
                float(f"{unit.from_si(x):.10g}") if isinstance(x, float) else x
                for x in (row[variable.key] for row in rows)
            ]
            table[variable.key] = values
            table = table.rename(columns={variable.key: f"{variable.key} [{shown}]"})
    return table


def _inert(cell: Any) -> Any:
    """Keep a spreadsheet from taking a user's text for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def _plot(table: pd.DataFrame, count: int, is_grid: bool) -> Any:
    """Each headline against each key; a grid of two keys is drawn as lines over the first."""
    import matplotlib

    keys = list(table.columns[:count])
    table = table.assign(
        **{key: table[key].astype(str) for key in keys if table[key].dtype == object}
    )
    shown = [name for name in HEADLINES if name in table and table[name].notna().any()]
    as_lines = is_grid and (count == 1 or (count == 2 and table[keys[1]].nunique() <= _MOST_LINES))
    across = keys[:1] if as_lines else keys[:6]
    with matplotlib.rc_context({"text.parse_math": False}):
        whole, axes = figure(
            3.4 * len(shown), 3.2 * len(across), len(across), len(shown), squeeze=False
        )
        for row, key in zip(axes, across, strict=True):
            for one, name in zip(row, shown, strict=True):
                groups = (
                    table.groupby(keys[1], sort=False) if as_lines and keys[1:] else [(None, table)]
                )
                for label, part in groups:
                    one.plot(
                        part[key],
                        part[name].astype(float),
                        "o-" if as_lines else ".",
                        markersize=4,
                        label=label,
                    )
                one.set(xlabel=key, title=name)
                if name in ("gain", "unmet_share"):
                    one.yaxis.set_major_formatter("{x:.1%}")
        if as_lines and keys[1:]:
            axes[0][0].legend(title=keys[1], frameon=False, fontsize=8, title_fontsize=8)
    return whole
