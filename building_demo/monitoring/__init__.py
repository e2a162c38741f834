"""A machine driven through the log of a monitored heat pump."""
