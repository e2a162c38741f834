"""The command `heatpump`. All printing of the project happens in this package.

Each command is one function in a module of its name, and `app` gathers them. The library Typer
makes the function's parameters into arguments and options, and its docstring into the help.
`options` holds the options that commands share, `terminal` and `progress` their ways of printing.

A command is thin: it checks where it is to write, calls the Python API, and prints the result. It
imports the model inside its function, never at the top of its module, so that `--help` is instant.
"""

from heatpump_cli.app import main

__all__ = ["main"]
