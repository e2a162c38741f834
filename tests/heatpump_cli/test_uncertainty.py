"""`heatpump simulate --uncertainty`, as a user runs it."""

import html
import json
import re
import shlex

import pytest

from heatpump_cli.uncertainty import spreads_of

SHORT = "simulate", "house", "--days", 3, "--engine", "direct"


def test_the_terminal_and_the_summary_show_the_same_intervals(heatpump, tmp_path):
    done = heatpump(*SHORT, "--uncertainty", 16, "--spread", "demand=0", "--out", "results")
    assert done.exit_code == 0
    found = json.loads((tmp_path / "results" / "summary.json").read_text())["uncertainty"]
    (line,) = [line for line in done.stdout.splitlines() if line.startswith("  System SPF  ")]
    assert line.split()[2:] == [f"{end:.2f}" for end in found["spf"]["system"]]
    assert len(found["gain"]) == len(found["energy_kWh"]["electricity"]) == 3
    assert "(field)" in done.stdout
    assert "demand" not in [source["name"] for source in found["sources"]]
    assert "only rough intervals" in done.stderr


def test_a_spread_may_have_a_unit():
    found = spreads_of(["demand=5%", "draws = 0.2", "mains=0.5 K", "pumps=10 %"])
    assert found == {"demand": 0.05, "draws": 0.2, "mains": 0.5, "pumps": 0.1}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--uncertainty", 0], "uncertainty is 0; expected"),
        (["--uncertainty", 10**6], "from 2 to 10,000"),
        (["--seed", 3], "--seed is given; expected it only with --uncertainty"),
        (["--uncertainty", 9, "--spread", "demand=lots"], 'the spread of demand is "lots"'),
        (["--uncertainty", 9, "--spread", "demand=1K"], 'the spread of demand is "1K"'),
        (["--uncertainty", 9, "--spread", "mains=5%"], 'the spread of mains is "5%"'),
        (["--uncertainty", 9, "--spread", "weather=1"], "Expected one of fit, field"),
        (["--uncertainty", 9, "--scheduler", "nowhere"], "expected tcp://HOST:PORT"),
    ],
)
def test_bad_options_are_refused_before_the_run(heatpump, words, message):
    done = heatpump("simulate", *words)
    assert done.exit_code == 2
    assert message in " ".join(done.stderr.split())
    assert "Simulating" not in done.stderr


@pytest.mark.slow
def test_the_report_reproduces_the_intervals_of_a_plant_from_a_bill(heatpump, tmp_path):
    def intervals(folder):
        return json.loads((tmp_path / folder / "summary.json").read_text())["uncertainty"]

    def block(name):
        return html.unescape(re.search(rf'<pre id="{name}">(.*?)</pre>', page, re.S)[1])

    sampling = "--uncertainty", 4, "--spread", "draws=10%", "--seed", 7
    heatpump("simulate", "client-house", *SHORT[2:], *sampling, "--out", "first")
    page = (tmp_path / "first" / "report.html").read_text("utf-8")
    for name in ("plant.toml", "machine.toml"):
        (tmp_path / name).write_text(block(name), "utf-8")
    assert heatpump(*shlex.split(block("command"))[1:], "--out", "again").exit_code == 0
    first, again = (intervals(name)["energy_kWh"]["electricity"] for name in ("first", "again"))
    assert again == pytest.approx(first, rel=1e-3)  # the files hold ten digits
