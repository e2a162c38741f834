"""Running a program that may be a Windows one, under Wine."""

import os
import subprocess

# Once in some hundred starts, Wine finds an address that it needs taken, and gives up.
_FAILED_START = "failed to map the shared user data"
_ATTEMPTS = 4


def wine_environment(folder):
    """Return an environment in which Wine keeps its files in the folder, and logs little."""
    return os.environ | {"WINEPREFIX": str(folder / "wine"), "WINEDEBUG": "-all,err+virtual"}


def run_program(command, text, **options):
    """Run a program on this input. Try again only if Wine has failed before the program began."""
    for _ in range(_ATTEMPTS):
        done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", **options)
        if done.returncode == 0 or done.stdout or _FAILED_START not in done.stderr:
            break
    return done
