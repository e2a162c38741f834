"""The figures of docs/gain.md are the model's, and the search improves none of its tunings."""

import re

import pytest

import tuning
from support import ROOT, cells, shared_file
from tuning import HEIGHT_STEPS, MOST_UNMET, PLAIN, tuned, year

pytestmark = pytest.mark.validation

# The last section has rows of the same names. The tests of the strategies check those.
PAGE, _ = (ROOT / "docs" / "gain.md").read_text("utf-8").split("## Under a dynamic tariff")
EXAMPLES = ["house", "retrofit", "flats", "air-source-house"]
REAL_DRAWS = "draws/DHWcalc_200L_1min_4cat_sf_nods_max1200.txt.gz"
# The best heights that the search has found from several starts, in the order of `tuning.HEIGHTS`:
# first the plant's, then the baseline's.
BEST_HEIGHTS = {
    "house": [(0.3, 0.7, 0.8, 0.7), (0.35, 0.75, 0.9, 0.75)],
    "retrofit": [(0.35, 0.6, 0.85, 0.4), (0.3, 0.75, 0.8, 0.45)],
    "flats": [(0.45, 0.7, 1, 0.65), (0.35, 0.7, 0.9, 0.65)],
    "air-source-house": [(0.35, 0.65, 0.9, 0.5), (0.35, 0.75, 0.85, 0.7)],
}


def shown(plant, baseline):
    """Return the two SPFs and the gain, as the page prints them."""
    return [
        f"{plant:.2f}",
        f"{baseline:.2f}",
        f"{100 * (plant / baseline - 1):.1f} %".replace("-", "\N{MINUS SIGN}"),
    ]


def tuned_house(draws):
    """Return the settings of plant and baseline, as the page's table gives them."""
    rows = {key: cells(PAGE, f"`{key}`") for key in re.findall(r"^\| `(\w+\.[\w.]+)`", PAGE, re.M)}
    first = {"profile L": 0, "real draws": 2}[draws]
    plant, baseline = (
        {key: float(row[column]) for key, row in rows.items() if row[column]}
        for column in (first, first + 1)
    )
    both = {"draws.file": str(shared_file(REAL_DRAWS))} if draws == "real draws" else {}
    return plant | both, baseline | both | PLAIN


@pytest.mark.parametrize(
    "example", ["house", *(pytest.param(name, marks=pytest.mark.slow) for name in EXAMPLES[1:])]
)
def test_the_gain_of_an_example_is_at_equal_comfort(example):
    result = year(example, {}, baseline=True)
    own_heights, *as_bundled = cells(PAGE, f"`{example}`")[:4]
    assert shown(result.spf.system, result.baseline.spf.system) == as_bundled
    assert f"{year(example, PLAIN).spf.system:.2f}" == own_heights
    assert max(side.unmet_share("hot_water") for side in (result, result.baseline)) <= MOST_UNMET


@pytest.mark.long
@pytest.mark.parametrize("example", EXAMPLES)
def test_the_search_betters_neither_side_of_an_example(example):
    plant, baseline = (dict(zip(tuning.HEIGHTS, x, strict=True)) for x in BEST_HEIGHTS[example])
    starts = plant, PLAIN | baseline
    found, spfs = zip(*(tuned(example, start, HEIGHT_STEPS) for start in starts), strict=True)
    assert found == starts
    assert shown(*spfs) == cells(PAGE, f"`{example}`")[-3:]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "draws", "years"),
    [
        ("Tapping profile L, first year", "profile L", 1),
        ("Real draws, first year", "real draws", 1),
        pytest.param(
            "Tapping profile L, the borehole's 25th year", "profile L", 25, marks=pytest.mark.long
        ),
    ],
)
def test_the_house_with_both_sides_tuned(row, draws, years):
    sides = [year("house", settings, years=years) for settings in tuned_house(draws)]
    figures = shown(*(side.yearly["spf.system"][years] for side in sides))
    print(f"{row}: {figures}")
    assert figures == cells(PAGE, row)
    unmet = max(side.unmet_share("hot_water") for side in sides)
    miss = f"Over {years} years, one side leaves {100 * unmet:.4f} % of the hot water unmet"
    assert unmet <= MOST_UNMET or (years > 1 and miss in PAGE)


@pytest.mark.long
@pytest.mark.parametrize("draws", ["profile L", "real draws"])
def test_the_search_betters_neither_side_of_the_house(draws):
    plant, baseline = tuned_house(draws)
    steps = HEIGHT_STEPS + tuning.THERMOSTAT_STEPS
    assert tuned("house", baseline, steps)[0] == baseline
    assert tuned("house", plant, steps + tuning.SMALL_LOOP_STEPS)[0] == plant


@pytest.mark.slow
def test_the_house_with_a_coil():
    spf = year("house", {"tank.usual_coil": True}).spf.system
    assert f"the house's system SPF falls to {spf:.2f}." in PAGE


@pytest.mark.slow
def test_where_the_gain_comes_from():
    results = year("house", {}, compare=True).side_by_side()
    rows = "Plain", "With desuperheater", "With subcooler", "With both"
    for row, result in zip(rows, results.values(), strict=True):
        energies = result.energy_kWh[["desuperheater", "subcooler", "compressor"]]
        spf, *on_page = cells(PAGE, row)
        assert f"{result.spf.system:.2f}" == spf
        # The thermostats' switching moves these by a few kWh from one compiler to the next.
        expected = [float(cell.removesuffix(" kWh") or 0) for cell in on_page]
        assert energies.tolist() == pytest.approx(expected, rel=0.01)
