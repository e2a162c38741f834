"""Ordinary Python around the kernels: rating points, calibration, EN 14825 and sizing."""

from pathlib import Path

TABLES = Path(__file__).parent / "examples"
