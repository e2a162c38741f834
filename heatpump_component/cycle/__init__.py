"""The steady vapour-compression cycle: its parts, their wiring, and the solver."""
