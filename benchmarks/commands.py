"""How soon the command answers, against the time that CoolProp alone takes to load."""

import sys
from collections.abc import Iterator

from benchmarks.timing import HEATPUMP, Comparison, command_time


def measure() -> Iterator[Comparison | str]:
    coolprop = command_time(sys.executable, "-c", "import CoolProp.CoolProp")
    for arguments, target in (("--help", 0.25), ("point B0/W35", 0.5)):
        ours = command_time(*HEATPUMP, *arguments.split(), count=5)
        work = f"`heatpump {arguments}`"
        yield Comparison(work, ours, "Importing CoolProp", coolprop, "at most", target)
