"""From the files that a user gives to the evidence on one machine, and on to its fit.

Each file is a certificate or a maker's table. There may be one certificate, and any tables.
"""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from heatpump_component.calibration import one_line
from heatpump_component.core.errors import HeatPumpWarning, InputError, located, quoted
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.core.io.tables import check_options
from heatpump_component.core.schema.declarations import LONGEST_NAME
from heatpump_component.core.schema.units import ZERO_CELSIUS
from heatpump_component.fitting import row_table
from heatpump_component.fitting.calibrate import calibrate
from heatpump_component.fitting.certificate_points import (
    SOURCE_LIMIT,
    SUPPLY_LIMIT,
    certified_keys,
    certified_rows,
    usual_limits,
)
from heatpump_component.fitting.evidence import SOURCE_FLUIDS, Evidence, Row, Speed
from heatpump_component.fitting.makers_table import Level, MakersTable, read_makers_table
from heatpump_component.fitting.result import FitResult
from heatpump_component.fitting.table_words import HEAT
from heatpump_component.heat_pump import INPUT_NAMES
from heatpump_component.ports import PORTS
from heatpump_component.properties import refrigerant as refrigerant_named
from heatpump_component.rating import declared_layouts
from heatpump_component.rating.certificates import Certificate, is_certificate, read_certificate
from heatpump_component.rating.points import POINT_COLUMNS
from heatpump_component.standard_points.point import Point, column

FEWEST_POINTS = 3
MOST_POINTS = 2000
_MOST_FILES = 6
_AIR_TEMPERATURES = {-15, -7, 7}  # degC; of EN 14511's points for air, those that no brine has
_MOST_LOAD_RATIO = 1.7  # between the design loads for water of 35 and of 55 degC; our choice
_CONDITIONS = *INPUT_NAMES, "condenser.T_out"
_SAME_HEAT = 0.1  # share by which two tests of one point may differ; our choice
_ROOM_ABOVE_ROWS = 3.0  # K by which a clean coil's supply may exceed the mean over defrosting


def fit_files(
    paths: Sequence[Path], *, settings: Mapping[str, Any], default_name: str | None, **stated: Any
) -> FitResult:
    """Read the files, fit a machine, and warn of all that its user must know."""
    evidence = read_evidence(paths, settings=settings, **stated)
    name = one_line(default_name or paths[0].stem, LONGEST_NAME) or "heat pump"
    evidence = replace(evidence, settings={"name": name, **evidence.settings})
    count = len(evidence.rows)
    if count <= MOST_POINTS:
        count = len({frozenset(point.values.items()) for point in evidence.points})
    # With a liquid source and a fixed outlet, a whole certificate may have only one or two points.
    if count > MOST_POINTS or (count < FEWEST_POINTS and not evidence.records):
        have = "has" if len(paths) == 1 else "have"
        raise InputError(
            f"{' and '.join(map(str, paths))}: {have} {count} points; expected {FEWEST_POINTS} to "
            f"{MOST_POINTS} that differ"
        )
    result = calibrate(evidence)
    for message in result.warnings:
        _warn(message)
    return result


def read_evidence(
    paths: Sequence[Path],
    *,
    model: str | None = None,
    refrigerant: str | None = None,
    source: str | None = None,
    settings: Mapping[str, Any] | None = None,
    options: TableOptions = NO_OPTIONS,
) -> Evidence:
    """Read the files. What the arguments state overrides what the files do."""
    if not 1 <= len(paths) <= _MOST_FILES:
        raise InputError(f"{len(paths)} files are given; expected 1 to {_MOST_FILES}")
    check_options(options, paths, list(POINT_COLUMNS), _is_heading)
    certificates = [path for path in paths if is_certificate(path, options)]
    if len(certificates) > 1:
        raise InputError(
            f"{' and '.join(map(str, certificates[:2]))} are both certificates; give one"
        )
    tables = {path: read_makers_table(path, options) for path in paths if path not in certificates}
    if model is not None and not certificates:
        raise InputError(f"--model is given, but {paths[0]} holds no certificates; leave it out")
    certificate = read_certificate(certificates[0], model, options) if certificates else None

    source = _source(source, certificate, tables)
    known = dict(_dotted(settings or {}))
    usual = dict.fromkeys(PORTS, "water") | {"evaporator": SOURCE_FLUIDS[source]}
    fluids = {port: str(known.get(f"{port}.fluid") or fluid) for port, fluid in usual.items()}
    tables = {path: table.with_mass_flows(fluids) for path, table in tables.items()}
    evidence = Evidence(
        rows=_table_rows(tables, certificate is not None),
        refrigerant=_refrigerant(refrigerant, certificate, paths[0]),
        source=source,
        description=" and ".join(_describe(*item) for item in tables.items()),
        has_least_speed=any(map(_reaches_least_speed, tables.values())),
    )
    if certificate:
        _warn_of_unequal_sizes(certificate)
        with located(certificates[0]):
            evidence = with_certificate(evidence, certificate, certificates[0].name)
    assumed = [key for key in evidence.assumed if key not in known]
    return replace(evidence, settings={**evidence.settings, **known}, assumed=assumed)


def _is_heading(text: str) -> bool:
    return row_table.is_heading(text) or declared_layouts.is_heading(text)


def _dotted(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the keys of a whole section one by one, so that the fit keeps the section's others."""
    for key, value in settings.items():
        if isinstance(value, Mapping) and value:
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def evidence_of(certificate: Certificate) -> Evidence:
    """Return the evidence of a certificate that states its refrigerant and its source."""
    assert certificate.refrigerant
    assert certificate.source
    empty = Evidence(rows=[], refrigerant=certificate.refrigerant, source=certificate.source)
    return with_certificate(empty, certificate, "its file")


def with_certificate(evidence: Evidence, certificate: Certificate, file_name: str) -> Evidence:
    """Add a certificate's points and keys to the rows of any tables."""
    certified = certified_rows(certificate, evidence.source)
    if not all(row.is_silent_on_speed for row in evidence.rows):  # the tables show an inverter
        certified = [replace(row, speed=Speed.FOR_DUTY) for row in certified]
    rows = [*certified, *evidence.rows]

    declared = certified_keys(certificate, evidence.source)
    keys = usual_limits(evidence.source) | declared
    assumed = [key for key in keys if key not in declared]
    keys["name"] = one_line(certificate.model, LONGEST_NAME) or "heat pump"
    _widen_limits(keys, [row.point for row in rows])
    names = certificate.model
    if not names.startswith(certificate.manufacturer):
        names = f"{certificate.manufacturer} {names}"
    described = [f"the certificate of {names[:LONGEST_NAME]} in {file_name}", evidence.description]
    return replace(
        evidence,
        rows=rows,
        settings=keys,
        assumed=assumed,
        description=" and ".join(filter(None, described)),
        records=certificate.records,
        has_least_speed=True,
    )


def _warn_of_unequal_sizes(certificate: Certificate) -> None:
    """A column of the example fiche that was left as it is would be fitted like any other."""
    loads = [record.design_load for record in certificate.records if record.climate == "average"]
    if loads and max(loads) > _MOST_LOAD_RATIO * min(loads):
        _warn(
            f"The design loads of the average climate are {min(loads) / 1000:g} and "
            f"{max(loads) / 1000:g} kW; check that both belong to one unit."
        )


def _widen_limits(keys: dict[str, Any], points: list[Point]) -> None:
    """A published point proves that the machine runs there, whatever limit is declared."""
    T_supply = column(points, "condenser.T_out", 0.0).max() - ZERO_CELSIUS
    keys[SUPPLY_LIMIT] = max(keys[SUPPLY_LIMIT], round(T_supply + _ROOM_ABOVE_ROWS))
    if SOURCE_LIMIT in keys:
        T_source = column(points, "evaporator.T_in", ZERO_CELSIUS).min() - ZERO_CELSIUS
        keys[SOURCE_LIMIT] = min(keys[SOURCE_LIMIT], round(float(T_source), 2))


def _table_rows(tables: dict[Path, MakersTable], has_certificate: bool) -> list[Row]:
    rows = []
    for path, table in tables.items():
        for row in _rows_of(table):
            if has_certificate or len(tables) > 1:  # among several files, a label names its own
                point = replace(row.point, label=f"{path.name}, {row.point.label}", file=None)
                rows.append(replace(row, point=point))
            else:
                rows.append(row)
    return rows


def _rows_of(table: MakersTable) -> Iterator[Row]:
    """An empty cell among levels is a part load, and one among speeds is the rated speed."""
    has_levels = any(table.levels)
    has_speeds = any("speed" in point.values for point in table.points)
    if not has_levels:
        _warn_of_two_heats(table)
    for point, level, includes_defrost in zip(
        table.points, table.levels, table.includes_defrost, strict=True
    ):
        row = Row(point=point, includes_defrost=includes_defrost)
        if has_levels and row.is_silent_on_speed:
            row = replace(row, speed=Speed.GREATEST if level is Level.GREATEST else Speed.FOR_DUTY)
        elif has_speeds and row.is_silent_on_speed:
            row = replace(row, point=replace(point, values={**point.values, "speed": 1.0}))
        yield row


def _warn_of_two_heats(table: MakersTable) -> None:
    """The rows of two models would pass for those of one inverter."""
    first_at: dict[Any, Point] = {}
    for point, includes_defrost in zip(table.points, table.includes_defrost, strict=True):
        if HEAT in point.values:
            conditions = frozenset(item for item in point.values.items() if item[0] in _CONDITIONS)
            first = first_at.setdefault((conditions, includes_defrost), point)
            if abs(point.values[HEAT] - first.values[HEAT]) > _SAME_HEAT * abs(first.values[HEAT]):
                _warn(
                    f"{point.place} has the conditions of {first.label}, but another heat; check "
                    "that the table is of one model."
                )
                return


def _reaches_least_speed(table: MakersTable) -> bool:
    return Level.LEAST in table.levels or any("speed" in point.values for point in table.points)


def _describe(path: Path, table: MakersTable) -> str:
    scale = f", where a speed of 1 is {table.rated_speed}" if table.rated_speed else ""
    return f"the table {path.name}{scale}"


def _refrigerant(given: str | None, certificate: Certificate | None, path: Path) -> str:
    stated = certificate.refrigerant if certificate else None
    if given:
        if stated and given.upper() != stated.upper():
            _warn(
                f"The certificate states {stated}, but the fit takes {given}, as it was asked to."
            )
        return given
    if stated is None:
        raise InputError(
            f"{path} does not state the refrigerant; give it, as in --refrigerant R290"
        )
    with located(f"{path}: the refrigerant"):
        refrigerant_named(stated)
    return stated


def _source(
    given: str | None, certificate: Certificate | None, tables: dict[Path, MakersTable]
) -> str:
    """Return the source that is given or stated. Without one, the temperatures decide."""
    stated = {table.source for table in tables.values()}
    stated |= {certificate.source} if certificate else set()
    named = sorted(source for source in stated if source)
    if given is not None:
        if (source := given.strip().lower()) not in SOURCE_FLUIDS:
            raise InputError(
                f"source is {quoted(given)}; expected one of {', '.join(SOURCE_FLUIDS)}"
            )
        if named and (source == "air") != (named[0] == "air"):  # many units take brine or water
            _warn(f"The data are for {named[0]}, but the fit takes {source}, as it was asked to.")
        return source
    if len(named) > 1:
        raise InputError(f"the files are for {' and for '.join(named)}; expected one source")
    if named:
        return named[0]
    if certificate:
        raise InputError("the certificate does not state its type; give it, as in --source air")
    points = [point for table in tables.values() for point in table.points]
    temperatures = (column(points, "evaporator.T_in", ZERO_CELSIUS) - ZERO_CELSIUS).round()
    if len(_AIR_TEMPERATURES & set(temperatures)) >= 2:
        _warn(
            "The table has the usual temperatures of outdoor air, so that is taken as its source."
        )
        return "air"
    return "brine"


def _warn(message: str) -> None:
    warnings.warn(message, HeatPumpWarning, stacklevel=4)
