"""Groundwork that knows no heat pump: declarations, units, files, caches and tracing."""
