"""The Python FMU's saved state: plain JSON that every later release can restore.

Parameters, inputs and outputs are stored under their public names. The other fields of `State` are
private and may be renamed, so each is stored under the key that `STATE_KEYS` gives it.

The native FMU saves bytes instead; see `native/runtime.c`.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fmu_src.variables import KernelArguments
from heatpump_component import InputError
from heatpump_component.core.errors import quoted
from heatpump_component.core.io.cache import digest
from heatpump_component.core.schema.records import by_name

FORMAT = 1

_UNKNOWNS = range(4)  # of the cycle solver

STATE_KEYS = {
    # On the left is a field of State, and on the right its key in a saved state. A key never
    # changes: if a field is renamed, change only the left.
    "sequencer.status": "state.sequencer.status",
    "sequencer.timer": "state.sequencer.timer",
    "sequencer.speed": "state.sequencer.speed",
    "shortfall": "state.shortfall",
    "h.evaporator": "state.h.evaporator",
    "h.condenser": "state.h.condenser",
    "h.desuperheater": "state.h.desuperheater",
    "h.subcooler": "state.h.subcooler",
    "has_begun": "state.has_begun",
    "guess.T_evaporating": "state.guess.T_evaporating",
    "guess.T_condensing": "state.guess.T_condensing",
    "guess.desuperheater_scaled_duty": "state.guess.desuperheater_drive",
    "guess.suction_superheat": "state.guess.suction_superheat",
    "frost.phase": "state.frost.phase",
    "frost.to_fill": "state.frost.to_fill",
    "frost.is_limited": "state.frost.is_limited",
    "frost.excess": "state.frost.excess",
    "frost.wait": "state.frost.wait",
    "control.surplus": "state.control.surplus",
    "control.is_pausing": "state.control.is_pausing",
    "control.Q_flow_running": "state.control.Q_flow_running",
    "control.is_cooling": "state.control.is_cooling",
    "refused_input": "state.refused_input",
    **{f"trend.drift[{i}]": f"state.trend.drift[{i}]" for i in _UNKNOWNS},
    **{
        f"trend.inverse[{i}][{j}]": f"state.trend.inverse[{i}][{j}]"
        for i in _UNKNOWNS
        for j in _UNKNOWNS
    },
}
FORMER_KEYS = {"state.frost_phase": "state.frost.phase"}
"""Keys that older saved states hold, and the keys that their values have today."""

_TOP_LEVEL_KEYS = {"format", "guid", "is_initialised", "is_terminated", "values", "checksum"}


@dataclass(frozen=True, kw_only=True)
class InstanceState:
    """All that an instance of the Python FMU remembers."""

    numbers: Sequence[float]
    """The numbers of the instance's `KernelArguments`: parameters, state, inputs and step."""
    is_initialised: bool
    is_terminated: bool


class StateFormat:
    """Writes and reads the saved states of the FMU that has this GUID and these start values."""

    def __init__(self, guid: str, start: KernelArguments) -> None:
        keys = {f"state.{field}": key for field, key in STATE_KEYS.items()}
        self._guid = guid
        self._start = {keys.get(path, path): float(x) for path, x in by_name(start).items()}

    def write(self, state: InstanceState) -> dict[str, Any]:
        """Return the state with each number under its key, and with a checksum."""
        content = {
            "format": FORMAT,
            "guid": self._guid,
            "is_initialised": state.is_initialised,
            "is_terminated": state.is_terminated,
            "values": dict(zip(self._start, state.numbers, strict=True)),
        }
        return content | {"checksum": checksum(content)}

    def read(self, saved: dict[str, Any]) -> InstanceState:
        """Return a saved state, or refuse one that is damaged or belongs to another FMU.

        A number that an earlier release did not save takes its start value. A key that this release
        does not know is refused, since dropping it could change the results unnoticed.
        """
        if saved.get("checksum") != checksum(saved) or saved.get("format") != FORMAT:
            raise InputError("the saved state is damaged, or comes from a newer release")
        if saved["guid"] != self._guid:
            raise InputError(
                f"the saved state belongs to another FMU: its GUID is {saved['guid']}, "
                f"and this FMU's is {self._guid}"
            )
        values = {FORMER_KEYS.get(key, key): value for key, value in saved["values"].items()}
        unknown = (saved.keys() - _TOP_LEVEL_KEYS) | (values.keys() - self._start.keys())
        if unknown:
            raise InputError(
                f"the saved state holds {quoted(min(unknown))}, which the installed heatpump-fmu "
                "does not know; restore it with the release that saved it, or a newer one"
            )
        return InstanceState(
            numbers=[values.get(key, start) for key, start in self._start.items()],
            is_initialised=saved["is_initialised"],
            is_terminated=saved.get("is_terminated", False),
        )


def checksum(saved: dict[str, Any]) -> str:
    """Return a digest of all in a saved state but the checksum itself."""
    content = {key: value for key, value in saved.items() if key != "checksum"}
    return digest(json.dumps(content, sort_keys=True).encode())
