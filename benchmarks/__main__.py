"""Print the table of docs/performance.md.

Arguments choose among the parts, as in `python -m benchmarks steady`. Without any, all parts run.
"""

import importlib
import sys

from benchmarks.timing import HEADER

PARTS = (
    "direct",
    "calls",
    "first_runs",
    "warm_runs",
    "sweep",
    "engines",
    "steady",
    "years",
    "controllers",
    "native",
    "commands",
    "logs",
    "fits",
    "studies",
    "energyplus",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {', '.join(sorted(unknown))}; expected {', '.join(PARTS)}")
    notes = []
    print(HEADER)
    for part in sys.argv[1:] or PARTS:
        for finding in importlib.import_module(f"benchmarks.{part}").measure():
            if isinstance(finding, str):
                notes.append(f"- {finding}")
            else:
                print(finding.row(), flush=True)
    print("", *notes, sep="\n")
