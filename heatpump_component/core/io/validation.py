"""From a document to a checked record, or to one message about its first fault.

The library pydantic walks through the document, and finds keys that are unknown, missing or not
sections. Its model of a file is generated here from the record's declarations, so nothing is stated
twice. Each value is read and converted to SI by its own `Key`.

This checks each key alone. Conditions between keys are `core.rules`, which the caller enforces.
"""

import dataclasses
import functools
from collections.abc import Callable, Iterable
from typing import Annotated, Any, cast

import pydantic

from heatpump_component.core.errors import InputError, quoted, suggestion
from heatpump_component.core.schema.keys import Key, dotted_keys, keys_of
from heatpump_component.core.schema.records import Record

# pydantic's names for three kinds of error.
_UNKNOWN_KEY = "extra_forbidden"
_MISSING_KEY = "missing"
_REFUSED_VALUE = "value_error"


def build_record(record_type: type[Record], document: dict[str, Any], **undeclared: Any) -> Record:
    """Return the record that a document describes, or refuse its first fault.

    `undeclared` are values for those fields of the record that are not keys of the file.
    """
    try:
        checked = _model(cast(Any, record_type), complete=True).model_validate(document)
    except pydantic.ValidationError as failure:
        # A mistyped key shows both as unknown and as missing, and the first is the better message.
        errors = failure.errors()
        unknown_keys = [error for error in errors if error["type"] == _UNKNOWN_KEY]
        raise InputError(_message(record_type, (unknown_keys or errors)[0])) from None
    record: Record = _construct(record_type, None, checked, **undeclared)
    return record


@functools.cache
def _model(record_type: Any, *, complete: bool) -> type[pydantic.BaseModel]:
    """Return the pydantic model of a file or a section, in which a key that is left out is `None`.

    A `complete` section must state each key that has no default. A section whose own default is a
    whole record need not be complete, because that record supplies whatever is left out.
    """
    fields: dict[str, Any] = {}
    for name, key in keys_of(record_type).items():
        is_required = complete and key.default is dataclasses.MISSING
        if key.is_section:
            model = _model(key.type, complete=not dataclasses.is_dataclass(key.default))
            annotation: Any = model if is_required else model | None
        else:
            reader = _reader_of_required(key) if is_required else key.read
            annotation = Annotated[Any, pydantic.AfterValidator(reader)]
        fields[name] = (annotation, ... if is_required else None)  # to pydantic, ... is no default
    # Only a whole file is ever validated, so its sections need no validators of their own.
    config = pydantic.ConfigDict(extra="forbid", defer_build=True)
    return pydantic.create_model(record_type.__name__, __config__=config, **fields)


def _reader_of_required(key: Key) -> Callable[[Any], Any]:
    """A required key cannot be removed, so its `None` is read as the text that the user typed."""

    def read(typed: Any) -> Any:
        try:
            return key.read("none" if typed is None else typed)
        except InputError as refusal:
            if typed is not None:
                raise
            raise InputError(f"{refusal}. It is required, so none cannot remove it") from None

    return read


def _construct(record_type: Any, default: Any, checked: Any, **values: Any) -> Any:
    """Turn an instance of `_model` into the record.

    A key that is left out takes its value from the section's `default` if that is a record, and
    otherwise from the field's own default.
    """
    for name, key in keys_of(record_type).items():
        value = getattr(checked, name)
        if value is not None:
            values[name] = _construct(key.type, key.default, value) if key.is_section else value
    if dataclasses.is_dataclass(default):
        values = vars(default) | values
    return record_type(**values)


def _message(record_type: Any, error: Any) -> str:
    """Put one of pydantic's errors into our words."""
    name = ".".join(map(str, error["loc"]))
    known = dotted_keys(record_type)
    if error["type"] == _UNKNOWN_KEY:
        return f"{quoted(name)} is not a known key.{_hint_for_unknown(name, known)}"
    if error["type"] == _MISSING_KEY:
        return f"{name} is missing ({known[name].declaration.about})"
    if error["type"] == _REFUSED_VALUE:
        return f"{name} {error['ctx']['error']}"
    # The only other error is a value where a section should be.
    if error["input"] is None:
        return f"{name} is none, but it cannot be left out; expected a section [{name}]"
    return f"{name} is {quoted(error['input'])}; expected a section [{name}]"


def _hint_for_unknown(name: str, known: Iterable[str]) -> str:
    """Offer the same key in another section, or else a similar key, or else list the section."""
    section, _, own_name = name.rpartition(".")
    siblings = [key for key in known if key.rpartition(".")[0] == section]
    # In TOML it is easy to put the right key under the wrong heading.
    namesakes = [key for key in known if key.rpartition(".")[2].lower() == own_name.lower()]
    if namesakes and set(namesakes).isdisjoint(siblings):
        return f' Did you mean "{namesakes[0]}"?'
    return suggestion(name, siblings) or f" Known here: {', '.join(siblings)}."
