"""How each headline figure is shown, in the report, the terminal and a notebook alike."""

from typing import NamedTuple

import numpy as np


class FigureLabel(NamedTuple):
    words: str
    style: str
    unit: str = ""

    def heading(self, currency: str) -> str:
        """Return the words with the unit.

        >>> LABELS["figures.cost"].heading("EUR")
        'Cost of energy, EUR'
        """
        return f"{self.words}, {self.unit.format(currency=currency)}" if self.unit else self.words

    def cell(self, value: float | None) -> str:
        """Return a value as text. Only the year of a payback can be missing or infinite."""
        return "never" if value is None or np.isinf(value) else format(value, self.style)


_WHOLE, _MONEY = "z,.0f", "{currency}"

LABELS = {
    "spf.system": FigureLabel("System SPF", ".2f"),
    **{f"spf.H{number}": FigureLabel(f"SPF H{number}", ".2f") for number in range(1, 5)},
    "spf.space_heating": FigureLabel("SPF of space heating", ".2f"),
    "spf.hot_water": FigureLabel("SPF of hot water", ".2f"),
    "spf.cooling": FigureLabel("SPF of cooling", ".2f"),
    "gain": FigureLabel("Gain", "+z.1%"),
    "energy_kWh.space_heating": FigureLabel("Space heating", _WHOLE, "kWh"),
    "energy_kWh.hot_water": FigureLabel("Hot water", _WHOLE, "kWh"),
    "energy_kWh.electricity": FigureLabel("Electricity", _WHOLE, "kWh"),
    "energy_kWh.fuel": FigureLabel("Fuel", _WHOLE, "kWh"),
    "figures.cost": FigureLabel("Cost of energy", _WHOLE, _MONEY),
    "figures.CO2_kg": FigureLabel("CO₂", _WHOLE, "kg"),
    "economics.annual_cost": FigureLabel("Cost a year", _WHOLE, _MONEY),
    "economics.annual_saving": FigureLabel("Saving a year", _WHOLE, _MONEY),
    "economics.net_present_value": FigureLabel("Net present value", _WHOLE, _MONEY),
    "economics.payback_year": FigureLabel("Year of payback", ".0f"),
    "backup_share": FigureLabel("Backup's share of the heat", "z.1%"),
    "unmet_share": FigureLabel("Unmet demand", "z.1%"),
    "starts": FigureLabel("Starts", _WHOLE),
}
"""By the figures' names in a result's summary."""
