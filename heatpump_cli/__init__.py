"""The command `heatpump`. Each command imports the model when it runs, so `--help` is instant."""

from heatpump_cli.app import main

__all__ = ["main"]
