"""`--out` holds one run's files, all or none, and a user's own files stay."""

import shutil
import subprocess
import sys

import pytest
from matplotlib.figure import Figure

from building_demo import load_plant, simulate, write_results
from building_demo.plant_file import write_plant
from heatpump_component import InputError
from support import DATA, contents_of, files_limited_to, quietly

EARLIER_RUN = DATA / "earlier_run"
"""What release 0.1.0 wrote for `simulate` and `sweep`; of the long files, only the start."""

SIMULATE = "simulate", "--engine", "direct", "--days", 1, "--no-baseline", "--out", "out"
SWEEP = "sweep", "--days", 1, "--no-baseline", "--workers", 1, "--out", "out", "--vary"
OF_A_SWEEP = {"sweep.csv", "sweep.png"}
OF_ANY_RUN = {"summary.json", "report.html", "monthly.csv"}


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(EARLIER_RUN, tmp_path / "out")


@pytest.fixture(scope="module")
def result():
    return quietly(simulate, load_plant(), days=1, engine="direct", baseline=False)


def test_a_second_run_replaces_all_of_the_first_and_nothing_else(heatpump, out):
    own = {"notes.txt": b"mine", "baseline_series.csv": b"time [h],meter [kWh]\n1,2\n"}
    for name, content in own.items():
        (out / name).write_bytes(content)
    for interval, series in ((600, "series.csv"), (3600, "hourly.csv")):
        assert heatpump(*SIMULATE, "--interval", interval).exit_code == 0
        assert contents_of(out).keys() == {series, *OF_ANY_RUN, *OF_A_SWEEP, *own}
        assert contents_of(out).items() >= own.items()


@pytest.mark.parametrize("name", ["monthly.csv", "summary.json", "report.html"])
def test_a_users_file_that_has_a_results_name_is_not_overwritten(heatpump, out, name):
    (out / name).write_text("month,meter [kWh]\n1,300\n")
    before, done = contents_of(out), heatpump(*SIMULATE)
    assert (done.exit_code, done.stdout) == (2, "")
    assert f"{name} is not a result of an earlier run" in done.stderr
    assert contents_of(out) == before


def test_nor_does_a_program_overwrite_it(out, result):
    (out / "monthly.csv").write_text("month,meter [kWh]\n1,300\n")
    with pytest.raises(InputError, match="is not a result"):
        write_results(result, out)


@pytest.mark.slow
def test_an_earlier_result_that_the_run_reads_stays(heatpump, out, result):
    write_results(result, out)
    words = *SIMULATE, "--weather", "out/hourly.csv"
    assert "is one of the inputs" in heatpump(*words).stderr
    assert heatpump(*words, "--interval", 600).exit_code == 0
    assert {"hourly.csv", "series.csv"} <= contents_of(out).keys()


def test_a_write_that_fails_halfway_names_its_file_and_changes_nothing(heatpump, out, result):
    with files_limited_to(100_000):  # the summary fits, and the report does not
        done = heatpump(*SIMULATE)
    assert done.exit_code == 1
    assert done.stderr.endswith("Error: out/report.html: cannot be written (File too large)\n")
    assert contents_of(out) == contents_of(EARLIER_RUN)


@pytest.mark.slow
def test_a_sweep_writes_its_table_and_plot_together(heatpump, out, result):
    with files_limited_to(15_000):  # the table fits, and the plot does not
        done = heatpump(*SWEEP, "tank.volume=300")
    assert "out/sweep.png: cannot be written" in done.stderr
    assert contents_of(out) == contents_of(EARLIER_RUN)
    for volumes, written in (("1e9", {"sweep.csv"}), ("300", OF_A_SWEEP), ("1e9", {"sweep.csv"})):
        heatpump(*SWEEP, f"tank.volume={volumes}")
        assert contents_of(out).keys() & OF_A_SWEEP == written


def test_a_users_plot_or_table_is_not_taken_for_a_sweeps(heatpump, out):
    Figure().savefig(out / "sweep.png")
    assert "sweep.png is not a result" in heatpump(*SWEEP, "tank.volume=300").stderr
    (out / "sweep.csv").write_text("frequency,error\n50,0.1\n")
    assert "sweep.csv is not a result" in heatpump(*SWEEP, "tank.volume=300").stderr


def test_a_file_that_only_one_case_reads_is_not_overwritten(heatpump, tmp_path):
    heatpump("init", "uceeb-prototype", "-o", "optimum-machine.toml")
    done = heatpump("optimise", "--vary", "machine=uceeb-prototype,optimum-machine.toml")
    assert "optimum-machine.toml is one of the inputs" in done.stderr


def test_a_plant_and_its_machine_are_written_together(tmp_path):
    write_plant(load_plant(), tmp_path / "best.toml", "# First")
    before = contents_of(tmp_path)
    with files_limited_to(max(map(len, before.values()))), pytest.raises(OSError, match="best"):
        write_plant(load_plant(), tmp_path / "best.toml", "# Second, and a little longer")
    assert contents_of(tmp_path) == before


@pytest.mark.slow
def test_a_fitted_machine_and_its_plot_are_written_together(heatpump, tmp_path):
    heatpump("init", "data-sheet.csv")
    fit = "fit", "data-sheet.csv", "--refrigerant", "R410A"
    heatpump(*fit, "-o", "first.toml", "--plot", "first.png")
    before = contents_of(tmp_path)
    with files_limited_to(len(before["first.png"]) - 1):
        done = heatpump(*fit, "-o", "second.toml", "--plot", "second.png")
    assert "second.png: cannot be written" in done.stderr
    assert contents_of(tmp_path) == before


def test_an_output_that_cannot_be_written_is_named(tmp_path):
    command = [sys.executable, "-m", "heatpump_cli", "point", "B0/W35", "--json"]
    subprocess.run(command, capture_output=True, check=True)  # fills the cache
    with (tmp_path / "point.json").open("w") as output, files_limited_to(100):
        done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, check=False)
    assert done.returncode == 1
    assert done.stderr == b"Error: the standard output cannot be written (File too large)\n"


def test_a_run_keeps_the_report_of_a_study_in_its_folder(heatpump, tmp_path):
    short = "--days", 1, "--no-baseline", "--out", "both"
    assert heatpump("sweep", "house", "--vary", "tank.volume=200,300", *short).exit_code == 0
    of_study = (tmp_path / "both" / "report.html").read_bytes()
    for _ in range(2):
        done = heatpump("simulate", "house", "--engine", "direct", *short)
        assert done.exit_code == 0
        assert done.stderr.rstrip().endswith("simulate.html")
    assert (tmp_path / "both" / "report.html").read_bytes() == of_study
    assert "seasonal performance" in (tmp_path / "both" / "simulate.html").read_text("utf-8")
