"""Studies of when a plant runs. These are judged by their cost, which the SPF does not tell."""

import pandas as pd

from building_demo.plant_file import load_plant
from building_demo.results.operation import timing_matters
from building_demo.results.periods import in_words, is_one_year
from building_demo.studies.study import Study

_KEY_STARTS = (
    *("control", "pv", "household", "heating.setback", "tank.hours", "blocked_hours"),
    *("economics.electricity_price", "economics.price_file", "economics.CO2_file"),
)


def concerns_timing(study: Study) -> bool:
    """Tell whether the study's plant, or a key that it varies, bears on when the plant runs."""
    is_varied = any(key.startswith(_KEY_STARTS) for key in study.varied_keys())
    return is_varied or timing_matters(load_plant(study.plant, study.settings))


def cost_in_words(table: pd.DataFrame) -> list[str]:
    """Say what the cost is in a table of cases that ran, in phrases that follow each other."""
    currencies = " or ".join(table["figures.currency"].unique())
    phrases = [f"of {in_words(table['days'].iloc[0])}, in {currencies}"]
    for flow, words in (("household", "with household"), ("pv", "less feed-in")):
        if f"energy_kWh.{flow}" in table and table[f"energy_kWh.{flow}"].any():
            phrases.append(words)
    return phrases


def net_present_value_in_words(table: pd.DataFrame) -> list[str]:
    """Say whose net present value such a table holds, lest it be taken for a strategy's."""
    meanings = {"baseline": "of desuperheater and subcooler", "boiler": "against a boiler"}
    phrases = [" or ".join(meanings[name] for name in table["economics.against"].dropna().unique())]
    if not is_one_year(days := table["days"].iloc[0]):
        phrases.append(f"scaled from {in_words(days)}")
    return phrases
