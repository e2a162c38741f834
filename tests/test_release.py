"""This version keeps what each release promised. It may add to that, and take nothing away."""

import functools
import json
import re

import pytest

from release import bundled_files, fmus, interface, outputs
from support import DATA, ROOT, imbalance, python

# Release 0.1.0 gave every baseline fixed heights, which could be worse than the plant's own.
FAIR_BASELINE = re.compile(r"building_demo\.Plant\(baseline\) default.*")
# Release 0.1.0 let the moisture's latent heat cool the outdoor coil's thermal mass, wrongly.
CORRECTED = {"frost": ["evaporator.T_out", "evaporator.Q_flow", "evaporator.Q", "E_stored"]}
# Each of these still takes all that it took. A table that shows no source is still for brine.
WIDENED = {
    "fit(argument 1)": "was 'value', is 'values'",
    "fit(--source) default": "was 'brine', is 'None'",
}
# An exchanger's law is fitted as its file is read, so its last digits depend on the processor.
# These numbers are logarithms: an absolute change in one is a relative change in the resistance.
LOGARITHMS = "law.correction", ".by_flow"
TOLERANCE = 1e-9
QUICK_RUNS = "point", "point table", "scop table"


@pytest.fixture(params=sorted(DATA.glob("release_*")), ids=lambda path: path.name)
def release(request):
    return request.param


@functools.cache
def pinned(release, name):
    return json.loads((release / name).read_bytes())


def is_same(name, present, released):
    if isinstance(released, list) and isinstance(present, list | tuple):
        is_same_item = functools.partial(is_same, name)
        return len(present) == len(released) and all(map(is_same_item, present, released))
    if type(released) is not float:
        return present == released
    if name.endswith(LOGARITHMS):
        return present == pytest.approx(released, abs=TOLERANCE)
    return present == pytest.approx(released, rel=TOLERANCE)


def changes(released, present):
    """Return each released fact that is gone or different."""
    return {
        name: f"was {value!r}, is {present.get(name, 'gone')!r}"
        for name, value in released.items()
        if not is_same(name, present.get(name, "gone"), value)
    }


def breaks(released, present):
    """Return `changes` of an interface, in which an argument may stop being required, not start."""
    kept = {name: x for name, x in released.items() if not name.endswith(interface.REQUIRED)}
    return changes(kept, present) | {
        name: "is new"
        for name in present.keys() - released.keys()
        if name.endswith(interface.REQUIRED) and name.partition("(")[0] in released
    }


def test_the_comparison_notices_each_kind_of_break():
    released = {"f": "exists", "f(a) position": 0, "f(a) is required": True, "f(b) default": 1.0}
    grown = {"f": "exists", "f(a) position": 0, "f(b) default": 1.0, "g(x) is required": True}
    assert breaks(released, grown) == {}
    broken = {"f": "exists", "f(a) position": 1, "f(c) is required": True}
    assert breaks(released, broken).keys() == {"f(a) position", "f(b) default", "f(c) is required"}


@pytest.mark.parametrize(
    ("name", "change", "is_noticed"),
    [("UA", 1e-10, True), ("law.correction", 1e-10, False), ("law.correction", 1e-8, True)],
)
def test_the_comparison_allows_only_for_rounding(name, change, is_noticed):
    assert bool(changes({name: [0.005]}, {name: [0.005 + change]})) == is_noticed


def test_python_names_and_signatures(release):
    found = breaks(pinned(release, "python.json"), interface.python_names())
    assert {name: x for name, x in found.items() if not FAIR_BASELINE.match(name)} == {}


def test_commands_and_their_flags(release):
    found = breaks(pinned(release, "commands.json"), interface.commands())
    assert {name: change for name, change in found.items() if WIDENED.get(name) != change} == {}


def test_keys_of_files_and_their_units(release):
    assert changes(pinned(release, "file_keys.json"), interface.file_keys()) == {}


def test_bundled_files_keep_their_names(release):
    bundled = bundled_files.bundled().items()
    names = {f"files/{kind}/{path.name}" for kind, paths in bundled for path in paths}
    assert pinned(release, "files.json").keys() - names == set()


@pytest.mark.parametrize("kind", ["machines", "plants", "studies", "duties", "tables"])
def test_copies_of_bundled_files_give_the_same_values(release, kind):
    copies = sorted((release / "files" / kind).iterdir())
    assert copies
    for path in copies:
        values = pinned(release, "files.json")[f"files/{kind}/{path.name}"]
        if kind == "plants":  # a baseline that the file does not state has the plant's own ports
            stated = bundled_files.stated_keys(path)
            values = {k: x for k, x in values.items() if k in stated or k[:9] != "baseline."}
        assert changes(values, bundled_files.read(path)) == {}, path.name


@pytest.mark.parametrize(
    "run",
    [
        pytest.param(run, marks=[] if run in QUICK_RUNS else pytest.mark.slow)
        for run in outputs.RUNS
    ],
)
def test_json_keys_and_csv_columns(release, run):
    present = outputs.names_of(run, release)
    for output, names in pinned(release, "outputs.json")[run].items():
        assert [name for name in names if name not in present[output]] == [], output


@pytest.mark.slow
def test_variables_of_newly_built_fmus(release):
    for name, variables in pinned(release, "fmu_variables.json").items():
        assert changes(variables, fmus.variables(name)) == {}, name


@pytest.mark.parametrize("scenario", fmus.SCENARIOS)
def test_a_released_fmu_runs_on_from_its_saved_state(release, scenario, tmp_path):
    stored = release / "fmus" / scenario
    done = python("-m", "release.fmus", stored, tmp_path, PYTHONPATH=f"{ROOT}:{ROOT}/tests")
    assert done.returncode == 0, done.stderr
    rows, released = json.loads(done.stdout), pinned(stored, "continuation.json")
    assert rows[0] == released[0]
    for row, expected in zip(rows, released, strict=True):
        assert imbalance(row) < 1e-9
        kept = {name: x for name, x in expected.items() if name not in CORRECTED.get(scenario, [])}
        # The tolerance is the cycle solver's.
        assert {name: row[name] for name in kept} == pytest.approx(kept, rel=1e-6, abs=1e-6)
