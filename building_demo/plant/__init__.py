"""The parts around the heat pump, each a pure step; `model` wires them together."""
