"""Certificates by EN 14825: all that one model declares for heating, as a fit needs it.

A file may be in any of the `declared_layouts`, and may hold thousands of models. Only the rows of
the chosen one are read, so that a slip elsewhere neither warns nor refuses.
"""

import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from heatpump_component.core.errors import HeatPumpWarning, InputError, located, quoted
from heatpump_component.core.io.sheets import SeveralSheets
from heatpump_component.core.io.table_options import NO_OPTIONS, TableOptions
from heatpump_component.rating.certificate_search import matches, near_matches
from heatpump_component.rating.climates import COOLING
from heatpump_component.rating.declared import declared_of
from heatpump_component.rating.declared_columns import (
    COOLING_COLUMNS,
    STATEMENTS,
    Entry,
    Listing,
    Model,
)
from heatpump_component.rating.declared_layouts import has_known_layout, read_listings
from heatpump_component.rating.declared_limits import with_own_limits
from heatpump_component.rating.declared_words import (
    refrigerant_name,
    source_of,
    source_pump_and_sink,
)
from heatpump_component.rating.en14825 import Declared
from heatpump_component.rating.sinks import WATER

_MOST_LISTED = 10  # models that a message names
_UNFIT_SOURCES = {
    "exhaust_air": "an exhaust-air unit cannot be fitted, because its source is the building's "
    "air at a flow that the certificate does not give",
    "direct_expansion": "a unit with direct expansion cannot be fitted, because our machines "
    "have no evaporator in the ground",
}

_Models: TypeAlias = dict[Model, list[Listing]]


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """What one model declares for heating water."""

    model: str
    """The model's name, or else that of its file."""
    manufacturer: str
    """Empty if it is not stated."""
    refrigerant: str | None
    """Such as "R407C". `None` if it is not stated, or only as "Other"."""
    source: str | None
    """One of "air", "brine" and "water", or `None` if the type is not stated."""
    is_reversible: bool
    records: list[Declared]
    """One for each climate and application, which is 35 or 55 degC. There is at least one."""


def is_certificate(path: Path, options: TableOptions = NO_OPTIONS) -> bool:
    """Tell by its header whether a file holds certificates. One that cannot be read does not."""
    try:
        return has_known_layout(path, options)
    except SeveralSheets as error:
        raise InputError(f"{path}: {error}") from None
    except InputError:
        return False


def read_certificate(
    path: Path, model: str | None = None, options: TableOptions = NO_OPTIONS
) -> Certificate:
    """Read one model of a file, and warn of its doubtful cells and of records that are left out.

    `model` is a name, some words of it, or "line 12" (see `certificate_search`). It may fit
    several models, or be left out, if all those in question declare the same.
    """
    with located(path):
        models = _models(path, options)
        chosen = _choose(model, models)
        certificate, doubts = _certificate(chosen, models[chosen], unnamed=path.name.split(".")[0])
    for doubt in doubts:
        warnings.warn(f"{path}: {doubt}", HeatPumpWarning, stacklevel=2)
    return certificate


def read_certificates(path: Path) -> Iterator[Certificate]:
    """Yield every model of a file that can be fitted, and warn of nothing."""
    with located(path), warnings.catch_warnings(action="ignore", category=HeatPumpWarning):
        models = _models(path)
    for model, listings in models.items():
        try:
            certificate, _ = _certificate(model, listings, unnamed=path.name.split(".")[0])
        except InputError:
            continue
        yield certificate


def _models(path: Path, options: TableOptions = NO_OPTIONS) -> _Models:
    models: _Models = {}
    for listing in read_listings(path, options):
        models.setdefault(listing.model, []).append(listing)
    return models


def _certificate(
    model: Model, listings: list[Listing], unnamed: str = ""
) -> tuple[Certificate, list[str]]:
    """Return a model's certificate, and what to warn of. Refuse it if no record can be read."""
    name = model.name or unnamed
    refusals = []
    entries: list[Entry] = []
    for listing in listings:
        try:
            entries += listing.read()
        except InputError as error:
            refusals.append(str(error))

    doubts = []
    accepted: list[Entry] = []
    records = []
    for entry in (entry for entry in entries if entry.climate != COOLING):
        try:
            with located(entry.place):
                _check_fits_in(entry, accepted)
                record = _record(entry)
        except InputError as error:
            refusals.append(str(error))
            continue
        accepted.append(entry)
        records.append(replace(record, label=name))
        doubts += [f"{entry.place}: {doubt}" for doubt in record.warnings]
    if not records:
        no_heating = f"line {model.line}: has no test points for heating, which a fit needs"
        raise InputError(refusals[0] if refusals else no_heating)

    certificate = Certificate(
        model=name,
        manufacturer=model.manufacturer,
        refrigerant=next(filter(None, map(_refrigerant_of, accepted)), None),
        source=next(filter(None, map(source_of, accepted)), None),
        is_reversible=any(record.is_reversible for record in records),
        records=records,
    )
    doubts += [f"a record is left out: {refusal}" for refusal in refusals]
    return certificate, list(dict.fromkeys(doubts))


def _refrigerant_of(entry: Entry) -> str | None:
    return refrigerant_name(entry.cells.get("refrigerant", ""))


def _check_fits_in(entry: Entry, accepted: list[Entry]) -> None:
    """Refuse an entry that repeats an earlier one of its model, or is of another machine."""
    for earlier in accepted:
        if (entry.climate, entry.application) == (earlier.climate, earlier.application):
            raise InputError(f"repeats the climate and application of {earlier.place}")
        for name, read in (("type", source_of), ("refrigerant", _refrigerant_of)):
            if len({read(entry), read(earlier)} - {None}) > 1:
                raise InputError(f"{entry.show(name)}, but on {earlier.place} {earlier.show(name)}")


def _record(entry: Entry) -> Declared:
    """Return an entry for heating as a record, and refuse one that cannot be fitted."""
    _, sink = source_pump_and_sink(entry)
    if sink is not WATER:
        raise InputError(
            f"{entry.show('type')}; a unit that heats air cannot be fitted, because the fit "
            "relies on the standard's water temperatures"
        )
    if reason := _UNFIT_SOURCES.get(source_of(entry) or ""):
        raise InputError(f"{entry.show('type')}; {reason}")
    entry.refuse_faults(but=STATEMENTS.keys() | COOLING_COLUMNS.keys())
    if entry.application not in WATER.heating_applications:
        name = "application_C"
        found = entry.show(name) if name in entry.cells else f"{entry.heading(name)} is missing"
        raise InputError(f"{found}; a fit needs the water's temperature, 35 or 55 degC")
    record = declared_of(with_own_limits(entry))
    ignored = [
        f"a cell is ignored: {entry.show(name)}" for name in STATEMENTS if name in entry.faults
    ]
    return replace(record, warnings=(*record.warnings, *ignored))


def _choose(typed: str | None, models: _Models) -> Model:
    """Return the model that the user means, or refuse with a list to choose from."""
    if typed is None or not typed.strip():
        candidates = list(models)
        problem = f"holds {len(models):,} models that differ; choose one with --model"
    else:
        candidates = matches(typed, models)
        problem = f"{quoted(typed)} fits {len(candidates):,} models that differ"
        if not candidates:
            near = near_matches(typed, models, _MOST_LISTED)
            title = "The nearest are" if near else "It holds"
            listed = _list(near or list(models), models)
            raise InputError(f"has no model {quoted(typed)}. {title}:\n{listed}")
    first, *others = candidates
    declared = _declared_data(first, models)
    if any(_declared_data(other, models) != declared for other in others):
        raise InputError(
            f"{problem}:\n{_list(candidates, models)}\nGive --model a full name, with the maker's "
            f'if need be, or a line, as in --model "line {first.line}"'
        )
    return first


def _declared_data(model: Model, models: _Models) -> Certificate | None:
    """Return a certificate without its names, for comparing it, or `None` if it cannot be read."""
    try:
        certificate, _ = _certificate(model, models[model])
    except InputError:
        return None
    records = [replace(record, label="", warnings=()) for record in certificate.records]
    records.sort(key=lambda record: (record.climate, record.application))
    return replace(certificate, model="", manufacturer="", records=records)


def _list(candidates: list[Model], models: _Models) -> str:
    """Return a line for each of the first few models, and say how many more there are."""
    lines = [
        f"  line {model.line}: {_description(model, _declared_data(model, models))}"
        for model in itertools.islice(candidates, _MOST_LISTED)
    ]
    if more := len(candidates) - len(lines):
        lines.append(f"  and {more:,} more")
    return "\n".join(lines)


def _description(model: Model, data: Certificate | None) -> str:
    """Return a model's names, with a few figures by which equal names can be told apart."""
    details = [model.manufacturer, "" if model.subtype in model.name else model.subtype]
    if data is None:
        details.append("cannot be fitted")
    else:
        average = [record for record in data.records if record.climate == "average"]
        SCOPs = [f"{record.declared_SCOP:.2f}" for record in average if record.declared_SCOP]
        details.append(f"{data.records[0].design_load / 1000:.3g} kW")
        details.append(f"SCOP {' and '.join(SCOPs)}" if SCOPs else "")
    text = f"{model.name or 'no name'} ({'; '.join(filter(None, details))})"
    return "".join(letter if letter.isprintable() else " " for letter in text)
