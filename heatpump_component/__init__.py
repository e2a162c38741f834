"""A transient, physical model of a heat pump with desuperheater, condenser and subcooler."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatpump_component.core.errors import HeatPumpWarning, InputError, Notice, RunError
from heatpump_component.core.io.table_options import Headings, table_options
from heatpump_component.heat_pump import HeatPump
from heatpump_component.machine import Machine
from heatpump_component.machine_file import load_machine, save_machine
from heatpump_component.outputs import OperatingPoint, Outputs
from heatpump_component.ports import Inputs, Stream
from heatpump_component.status import Status
from heatpump_component.stepping.state import State

if TYPE_CHECKING:
    from heatpump_component.fitting.result import FitResult
    from heatpump_component.rating.points import PointSource
    from heatpump_component.sizing.area import Assessment

__all__ = [
    "HeatPump",
    "HeatPumpWarning",
    "InputError",
    "Inputs",
    "Machine",
    "Notice",
    "OperatingPoint",
    "Outputs",
    "RunError",
    "State",
    "Status",
    "Stream",
    "fit_machine",
    "load_machine",
    "rate_declared",
    "rate_points",
    "rate_seasonal",
    "save_machine",
    "size_exchangers",
]


def fit_machine(
    files: str | Path | Iterable[str | Path],
    *,
    model: str | None = None,
    refrigerant: str | None = None,
    source: str | None = None,
    settings: Mapping[str, Any] | None = None,
    default_name: str | None = None,
    columns: Headings | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal_mark: str | None = None,
) -> "FitResult":
    """Fit a machine to a certificate, to makers' tables, or to both, as `heatpump fit` does.

    `model` chooses among many certificates. `refrigerant` and `source` (`air`, `brine` or `water`)
    are needed where the files do not state them. `settings` are keys of a machine file that are
    known, and so are not fitted. `default_name` names a machine that has no certificate.

    `columns` gives your heading for each of our names, as in `{"P_el [W]": "heatpump_elec"}`.
    `sheet` chooses a workbook's sheet. `decimal_mark`, `point` or `comma`, says what "3.457" is.

    The result has the `machine`, which `save_machine` writes, and a `summary()` as `--json` prints
    it. Suspect rows and a poor fit come as `HeatPumpWarning`. If no machine is even roughly right,
    a `RunError` says so.
    """
    from heatpump_component.fitting.publications import fit_files

    paths = [files] if isinstance(files, str | Path) else files
    return fit_files(
        [Path(path) for path in paths],
        model=model,
        refrigerant=refrigerant,
        source=source,
        settings=settings or {},
        default_name=default_name,
        options=table_options(columns, sheet, decimal_mark),
    )


def rate_points(
    machine: Machine | str | Path,
    points: "PointSource | Iterable[PointSource]",
    *,
    inputs: Mapping[str, float] | None = None,
    with_defrost: bool = False,
    columns: Headings | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal_mark: str | None = None,
) -> list[dict[str, Any]]:
    """Return a machine's results at each point, as `heatpump point --json` prints them.

    `machine` may also be a file or a preset's name. Each of `points` is a notation, a mapping of SI
    values by name, or the path of a table. `inputs` are SI values for all points; a row's or a
    mapping's own values override them. `condenser.Q_flow_set` may take the place of `speed`.
    `with_defrost` gives means over frosting and defrosting. Remarks come as `HeatPumpWarning`.
    `columns`, `sheet` and `decimal_mark` are as in `fit_machine`.

    >>> (result,) = rate_points("generic-r290-air", "A7/W35", inputs={"condenser.Q_flow_set": 4e3})
    >>> round(result["condenser.Q_flow"])
    4000
    """
    from heatpump_component.rating.points import gather_points
    from heatpump_component.rating.results import rate, warn_of_remarks

    heat_pump = HeatPump(_loaded(machine))
    asked = gather_points(
        heat_pump.machine, points, inputs, table_options(columns, sheet, decimal_mark)
    )
    ratings = rate(heat_pump, asked, with_defrost=with_defrost)
    warn_of_remarks(ratings)
    return [rating.flat() for rating in ratings]


def rate_seasonal(
    machine: Machine | str | Path,
    *,
    climate: str | None = None,
    application: int | None = None,
    design_load: float | None = None,
) -> list[dict[str, Any]]:
    """Return a machine's SCOP and SEER by EN 14825, as `heatpump scop --json` prints them.

    `machine` may also be a file or a preset's name. `climate` (`average`, `warmer`, `colder` or
    `cooling`) and `application` (the water's temperature in degC) select cases. `design_load` is
    in W, and defaults to what the machine can carry.
    """
    from heatpump_component.rating.points import LOAD, checked_number
    from heatpump_component.rating.seasons import check_selection, declare_selected, rate_cases

    check_selection(climate, application)
    if design_load is not None:
        design_load = checked_number("design_load", design_load, LOAD)
    return rate_cases(declare_selected(_loaded(machine), climate, application, design_load))


def rate_declared(
    path: str | Path,
    *,
    climate: str | None = None,
    application: float | None = None,
    degradation: float | None = None,
    columns: Headings | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal_mark: str | None = None,
) -> list[dict[str, Any]]:
    """Return SCOP or SEER by EN 14825 for each record in a table of declared points.

    The results are those of `heatpump scop --table --json`. `climate` (`average`, `warmer`,
    `colder` or `cooling`) and `application` (the water's temperature in degC) select records.
    `degradation` is the Cdh or Cdc of a unit for water that declares none; it defaults to 0.9.
    `columns`, `sheet` and `decimal_mark` are as in `fit_machine`.
    """
    from heatpump_component.rating.declared import read_declared
    from heatpump_component.rating.en14825 import seasonal

    records = read_declared(
        Path(path),
        climate=climate,
        application=application,
        degradation=degradation,
        options=table_options(columns, sheet, decimal_mark),
    )
    return [seasonal(record) for record in records]


def size_exchangers(
    source: str | Path, settings: Mapping[str, Any] | None = None
) -> dict[str, "Assessment"]:
    """Size or rate each exchanger of a sizing file or example, as `heatpump size` does.

    Return the candidates by name. `settings` change dotted keys, as the file would state them.
    """
    from heatpump_component.sizing.files import size_file

    return size_file(source, settings)


def _loaded(machine: Machine | str | Path) -> Machine:
    if not isinstance(machine, Machine | str | Path):
        kind = type(machine).__name__
        raise InputError(f"machine is a {kind}; expected a Machine, a file or a preset's name")
    loaded = machine if isinstance(machine, Machine) else load_machine(machine)
    loaded.warn_of_cautions()
    return loaded
