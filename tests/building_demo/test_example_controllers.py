"""The example controllers run as `heatpump init` writes them, and beat the built-in one."""

import runpy

import pytest
from typer.testing import CliRunner

from building_demo.plant_file import EXAMPLES
from heatpump_cli.app import app

DAYS = 4
ROUNDING = 1e-9  # of figures that are differences of large totals


def test_init_lists_each_script_with_a_description():
    lines = [line.split() for line in CliRunner().invoke(app, ["init"]).stdout.splitlines()]
    described = {words[0] for words in lines if len(words) > 3}
    scripts = {path.name for path in (EXAMPLES / "controllers").glob("*.py")}
    assert {"rule.py", "predictive.py"} <= scripts <= described


@pytest.mark.parametrize("name", ["rule", "predictive"])
def test_an_example_is_cheaper_at_equal_comfort(name, tmp_path, capsys):
    script = tmp_path / "mine.py"
    assert CliRunner().invoke(app, ["init", f"{name}.py", "-o", str(script)]).exit_code == 0
    results = runpy.run_path(str(script))["main"](DAYS)
    own, built_in = results[name], results["built-in"]
    assert own.days == built_in.days == DAYS
    assert f"cost {own.figures['cost']:6.2f}" in capsys.readouterr().out
    for figure in ("cold_Kh", "warm_Kh", "unmet_hot_water_kWh"):
        assert own.figures[figure] <= built_in.figures[figure] + ROUNDING
    # An emptier store is no saving, so it is bought back in the dearest way: by the backup, at 0.6.
    emptied = max(built_in.energy_kWh["stored"] - own.energy_kWh["stored"], 0)
    assert own.figures["cost"] + 0.6 * emptied < 0.9 * built_in.figures["cost"]
