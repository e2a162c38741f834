"""Draw the manual's pictures: `make pictures`. The screenshot of the report needs Chromium."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PICTURES = Path(__file__).with_name("pictures")
sys.path.append(str(PICTURES.parents[1] / "tests"))  # measurements are read by the tests' code

import field_pictures  # noqa: E402


def heatpump(words: str, *paths: Path) -> None:
    """Run a command of `heatpump`. Paths come last and apart, since they may hold spaces."""
    subprocess.run([sys.executable, "-m", "heatpump_cli", *words.split(), *paths], check=True)


def screenshot(page: Path, picture: Path) -> None:
    """Save the top of a local page as a picture, with a browser that stays off the network."""
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-first-run",
        f"--user-data-dir={page.parent}/user",
        "--hide-scrollbars",
        "--window-size=1000,1710",
        f"--screenshot={picture}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it
    subprocess.run(["chromium", *flags, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        inputs = "--input desuperheater.T_in=45 --input desuperheater.m_flow=0.01"
        heatpump(f"point B0/W55/10 {inputs} --plot", PICTURES / "cycle.png")
        heatpump("simulate house --engine direct --out", folder)
        screenshot(folder / "report.html", PICTURES / "report.png")
        heatpump("sweep subcooler-study --out", folder)
        shutil.copy(folder / "sweep.png", PICTURES / "subcooler-study.png")
        field_pictures.measured_run(folder, PICTURES / "measured-run.png")
        field_pictures.real_homes(PICTURES / "real-homes.png")
