"""A sweep: every case of a study, as one table with a row for each case, a plot and a report."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from building_demo.results.report_names import OF_SWEEP
from building_demo.simulation.options import notify
from building_demo.studies import plots
from building_demo.studies.options import Comparison, compares_options, comparison_of
from building_demo.studies.reports.side_by_side.page import options_page
from building_demo.studies.reports.sweep_page import sweep_page
from building_demo.studies.sampled_options import Sampling, interval_columns, with_intervals
from building_demo.studies.study import VARIANT, Study
from building_demo.studies.timing import concerns_timing
from building_demo.studies.variables import Variable, cases_of, is_known_key, row_of, tidy
from heatpump_component import InputError, RunError
from heatpump_component.core.io.file_sets import FileSet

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


_FILES = FileSet({TABLE: _is_table, PLOT: plots.is_picture, **OF_SWEEP.recognisers})


def sweep(
    study: Study,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
    uncertainty: int | None = None,
    spreads: Mapping[str, float] | None = None,
) -> list[dict[str, Any]]:
    """Run every case of a study, and return one flat row for each, in order.

    A row has the varied keys in SI units, `error`, and the summary of the run.

    With `out`, each result is kept in that folder as it arrives, so that a second call resumes. At
    the end the report, the table and the plot are written there, all or none, in place of an
    earlier sweep's. Up to six variants, or values of one key, are reported as options side by side.

    For such options, `uncertainty` samples that many years of each, with any `spreads` as in
    `with_uncertainty`. The rows then end with the intervals of each option, and of its difference
    from the first.
    """
    variables = study.variables()
    cases = cases_of(variables, study.samples, study.seed)
    sampling = None
    if uncertainty is not None:
        sampling = Sampling(uncertainty, spreads, study.seed, workers, scheduler)
        sampling.check(study, len(cases))
    elif spreads:
        raise InputError("spreads are given; expected them only with a number for uncertainty")
    if out:
        report_name = OF_SWEEP.name_in(Path(out), study.inputs())
        _FILES.check(Path(out), [TABLE, PLOT, report_name], study.inputs())

    stated_share = 1 / (1 + (uncertainty or 0))  # of all runs
    with study.runner(Path(out, "cases") if out else None, workers, scheduler) as runner:
        results = runner.rows(cases, lambda share: progress(stated_share * share))
    rows = _rows(variables, cases, results)

    comparison = None
    if sampling:
        stated = comparison_of(study, rows, with_baselines=study.options.baseline)
        comparison = with_intervals(
            stated, sampling, lambda share: progress(stated_share * (1 - share) + share)
        )
        results = [
            {**each.row, **interval_columns(comparison, each)} for each in comparison.options
        ]
        rows = _rows(variables, cases, results)
    if out:
        contents = _file_contents(study, variables, rows)
        contents[report_name] = _report(study, rows, comparison, sampling)
        _FILES.write(Path(out), contents, study.inputs())
    return rows


def _report(
    study: Study, rows: list[dict[str, Any]], sampled: Comparison | None, sampling: Sampling | None
) -> str:
    """Return the page of options if the study compares any that ran, or else that of all cases."""
    if compares_options(study):
        try:
            comparison = sampled or comparison_of(study, rows, with_baselines=False)
        except RunError as error:  # the cases may have run on a cluster, and be unable to run here
            notify(f"The report cannot set the options side by side: {error}")
        else:
            if comparison.ran:
                return options_page(study, comparison, sampling)
    return sweep_page(study, rows)


def _rows(
    variables: list[Variable], cases: list[dict[str, Any]], results: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """A case that failed has no summary, but its row gets the same columns as all others."""
    empty_row = dict.fromkeys(name for result in results for name in result)
    return [
        row_of(variables, case, empty_row | result)
        for case, result in zip(cases, results, strict=True)
    ]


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
