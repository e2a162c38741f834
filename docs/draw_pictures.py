"""Draw the manual's pictures: `make pictures`. That of the report needs Chromium and Poppler."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PICTURES = Path(__file__).with_name("pictures")
sys.path.append(str(PICTURES.parents[1] / "tests"))  # measurements are read by the tests' code

import browser  # noqa: E402
import field_pictures  # noqa: E402


def heatpump(words: str, *paths: Path) -> None:
    """Run a command of `heatpump`. Paths come last and apart, since they may hold spaces."""
    subprocess.run([sys.executable, "-m", "heatpump_cli", *words.split(), *paths], check=True)


def clients_page(folder: Path, picture: Path) -> None:
    """Save the first printed sheet of a report."""
    heatpump("simulate client-house --engine direct --uncertainty 100 --out", folder)
    browser.print_to_pdf(folder / "report.html", folder / "report.pdf")
    shutil.copy(browser.sheet_pictures(folder / "report.pdf", dots_per_inch=120)[0], picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        inputs = "--input desuperheater.T_in=45 --input desuperheater.m_flow=0.01"
        heatpump(f"point B0/W55/10 {inputs} --plot", PICTURES / "cycle.png")
        clients_page(folder, PICTURES / "report.png")
        heatpump("sweep subcooler-study --out", folder)
        shutil.copy(folder / "sweep.png", PICTURES / "subcooler-study.png")
        field_pictures.measured_run(folder, PICTURES / "measured-run.png")
        field_pictures.real_homes(PICTURES / "real-homes.png")
