"""Draw the manual's pictures: `make pictures`. The report's needs Chromium."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PICTURES = Path(__file__).with_name("pictures")
sys.path.append(str(PICTURES.parents[1] / "tests"))

from measured_run import draw, replayed  # noqa: E402


def heatpump(words: str, *paths: Path) -> None:
    subprocess.run([sys.executable, "-m", "heatpump_cli", *words.split(), *paths], check=True)


def screenshot(page: Path, picture: Path) -> None:
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent}/user"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += ["--hide-scrollbars", "--window-size=1000,1335", f"--screenshot={picture}"]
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
        draw(replayed(folder), PICTURES / "measured-run.png")
