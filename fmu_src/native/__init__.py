"""The native FMU: the generated kernel in a small C shell, for hosts without Python."""
