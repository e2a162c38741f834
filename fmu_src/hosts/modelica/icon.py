"""Where the connectors sit on the icon, which reaches from -100 to 100 in both directions.

The source is on the left and the sinks are on the right, as in a diagram of the cycle. Commands
enter at the top, and outputs leave at the bottom.
"""

from dataclasses import dataclass

from fmu_src.hosts.modelica.interface import Interface

_EDGE = 100
_HALF_SIZE = 8  # of a connector
_SIDE_SPAN = 160
_LARGEST_PITCH = 40
_LABEL_HEIGHT = 8
_SIDE_LABEL_WIDTH = 26
_SINKS_FROM_THE_TOP = "engine", "desuperheater", "condenser", "subcooler"  # the hottest first

# The icon has room for a few letters at each connector. Others are shown by their own names.
_LABELS = {
    "evaporator": "eva",
    "condenser": "con",
    "desuperheater": "des",
    "subcooler": "sub",
    "engine": "eng",
    "T_in": "T air",
    "relative_humidity": "RH",
    "fan_speed": "fan",
    "m_flow": "flow",
    "Q_flow_latent": "Q lat",
    "T_out_set": "T set",
    "Q_flow_set": "Q set",
}


@dataclass(frozen=True)
class Spot:
    """The middle of a connector."""

    x: int
    y: int
    label: str
    rotation: int = 0
    label_width: int = _SIDE_LABEL_WIDTH

    @property
    def placement(self) -> str:
        size = _HALF_SIZE
        return (
            f"Placement(transformation(origin={{{self.x},{self.y}}}, "
            f"extent={{{{-{size},-{size}}},{{{size},{size}}}}}, rotation={self.rotation}))"
        )

    @property
    def label_extent(self) -> str:
        """The box of its label, just within the icon's edge."""
        half_width, half_height = self.label_width // 2, _LABEL_HEIGHT // 2
        x, y = self.x, self.y
        if abs(x) >= _EDGE:
            x = (_EDGE - _HALF_SIZE - 1 - half_width) * (1 if x > 0 else -1)
        else:
            y = (_EDGE - _HALF_SIZE) * (1 if y > 0 else -1)
        return f"{{{{{x - half_width},{y - half_height}}},{{{x + half_width},{y + half_height}}}}}"


def spots(interface: Interface) -> dict[str, Spot]:
    """Return the place of each connector. A signal is known by its dotted name."""
    outside = _EDGE + _HALF_SIZE
    found = {}
    for side, ports in ((-1, ("evaporator",)), (1, _SINKS_FROM_THE_TOP)):
        labels = {key: label for port in ports for key, label in _at(interface, port).items()}
        for (key, label), y in zip(labels.items(), _spread(len(labels), _SIDE_SPAN), strict=True):
            is_signal = "." in key
            x = side * (outside if is_signal else _EDGE)
            found[key] = Spot(x, -y, label, rotation=180 if is_signal and side > 0 else 0)

    commands = [signal.key for signal in interface.signals if signal.key not in found]
    outputs = [output.key for output in interface.output_connectors]
    for y, keys in ((outside, commands), (-outside, outputs)):
        width = min(_LARGEST_PITCH, 2 * _EDGE // len(keys)) - 2
        for key, x in zip(keys, _spread(len(keys), 2 * _EDGE), strict=True):
            found[key] = Spot(x, y, _label(key), rotation=270, label_width=width)
    return found


def pins(found: dict[str, Spot], scale: float) -> dict[str, tuple[int, int]]:
    """Return where lines meet the connectors, in a diagram that has the icon at its origin."""
    return {key: (round(scale * spot.x), round(scale * spot.y)) for key, spot in found.items()}


def _at(interface: Interface, port: str) -> dict[str, str]:
    """Return the labels of a port's connectors, from the top down. The warmer end is above."""
    if port in interface.liquids:
        ends = {f"{port}_a": f"{_LABELS[port]} in", f"{port}_b": f"{_LABELS[port]} out"}
        return ends if port == "evaporator" else dict(reversed(ends.items()))
    signals = [signal.key for signal in interface.signals if signal is not interface.command]
    return {key: _label(key) for key in signals if key.startswith(f"{port}.")}


def _label(key: str) -> str:
    port, _, field = key.rpartition(".")
    return f"Q {_LABELS[port]}" if field == "Q_flow" else _LABELS.get(field, field)


def _spread(count: int, span: int) -> list[int]:
    """Return evenly spaced positions about zero.

    >>> _spread(2, 160), _spread(8, 160)
    ([-20, 20], [-70, -50, -30, -10, 10, 30, 50, 70])
    """
    pitch = min(_LARGEST_PITCH, span // count)
    return [round(pitch * (index - (count - 1) / 2)) for index in range(count)]
