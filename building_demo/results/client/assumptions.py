"""What the answer rests on, in a few lines that a client can check against the real house."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from building_demo.inputs.water import WATER_CP
from building_demo.plant.plant import Plant
from building_demo.results.cautions import DISINFECTING
from building_demo.results.client.outlook import Outlook
from building_demo.results.client.prices import tariff
from building_demo.results.readings import CELSIUS
from building_demo.results.schematic import design_supply, has_coil, kind_of_source
from building_demo.results.wording import (
    celsius,
    emitter,
    in_full,
    kilowatts,
    litres,
    percent,
    rounded,
    with_unit,
)
from heatpump_component.core.schema.units import KILOWATT_HOUR, ZERO_CELSIUS

DERIVED = "*"
"""It follows a value that the plant file did not state."""

PURCHASE = "Purchase"
"""The subject of the line with the plant's price."""

_SUPPLY, _RETURN = "emitter.design_supply_temperature", "emitter.design_return_temperature"


class Assumption(NamedTuple):
    subject: str
    words: str


def assumptions(outlook: Outlook) -> list[Assumption]:
    return list(_Assumptions(outlook).all())


class _Assumptions(NamedTuple):
    outlook: Outlook

    @property
    def plant(self) -> Plant:
        return self.outlook.result.plant

    def all(self) -> Iterator[Assumption]:
        yield Assumption("Heat demand", self._demand())
        yield Assumption("Hot water", self._hot_water())
        yield Assumption("Heating", self._emitter())
        yield Assumption("Rooms", self._rooms())
        yield Assumption("Tank", self._tank())
        yield Assumption("Weather", self._weather())
        yield Assumption("Backup", self._backup())
        if (source := kind_of_source(self.plant)) == "boreholes":
            yield Assumption("Boreholes", self._boreholes())
        elif source == "water":
            yield Assumption("Source", self._water())
        yield Assumption("Tariff", tariff(self.outlook))
        if control := "; ".join(self._control()):
            yield Assumption("Control", control)
        yield from self._appraisal()

    def _appraisal(self) -> Iterator[Assumption]:
        """Yield what saving and payback rest on. Only whole years have those."""
        outlook, prices = self.outlook, self.outlook.prices
        if not (outlook.years and (economics := outlook.result.economics)):
            return
        investment = economics["investment"]
        if investment:
            words = outlook.money(investment, in_full)
            if prices.against == "baseline" and "alternative" in economics:
                plain = outlook.money(investment - economics["extra_investment"], in_full)
                words += f", or {plain} without the extra heat recovery"
            yield Assumption(PURCHASE, words)
        if prices.against == "boiler":
            words = f"A boiler, {percent(prices.boiler_efficiency)} efficient"
            if prices.other_investment:
                words += f", for {outlook.money(prices.other_investment, in_full)}"
            yield Assumption("Alternative", words)

    def _is_derived(self, key: str) -> bool:
        return any(value.key == key for value in self.outlook.result.design.derived)

    def _fact(self, key: str, gave: str) -> float | None:
        """Return what the client stated, unless the value that it `gave` has been replaced."""
        return dict(self.plant.derivation.facts).get(key) if self._is_derived(gave) else None

    def _marked(self, words: str, key: str) -> str:
        return words + DERIVED * self._is_derived(key)

    def _demand(self) -> str:
        house, energy = self.plant.house, self.outlook.result.energy_kWh
        needed = self.outlook.energy(energy.space_heating + energy.unmet_space_heating)
        stated = self._fact("house.annual_demand", gave="house.design_load")
        if stated and self.outlook.years:
            needed = with_unit(in_full(stated / KILOWATT_HOUR), "kWh")
        amount = f"{self._marked(needed, 'house.annual_demand')} {self.outlook.period}"
        if gas := self._fact("house.annual_gas", gave="house.annual_demand"):
            amount += f", from a bill for {gas / KILOWATT_HOUR:,.0f} kWh of gas"
        if house.load_file:
            return f"{amount}, from {Path(house.load_file).name}"
        if house.constant_load is not None:
            return f"{amount}, at a steady {kilowatts(house.constant_load)}"
        load = self._marked(kilowatts(house.design_load), "house.design_load")
        coldest = self._marked(celsius(house.design_temperature), "house.design_temperature")
        return f"{amount}; {load} at {coldest}"

    def _hot_water(self) -> str:
        draws, result = self.plant.draws, self.outlook.result
        if draws.scale <= 0:
            return "None is drawn"
        kWh = result.energy_kWh.hot_water + result.energy_kWh.unmet_hot_water
        if people := self._fact("draws.people", gave="draws.scale"):
            household = f"{people:g} {'person' if people == 1 else 'people'}"
            heat = f"{self.outlook.energy(kWh)}{DERIVED} {self.outlook.period}"
            return f"{household}; {heat}, at {celsius(draws.temperature)}"
        kg = KILOWATT_HOUR * kWh / (WATER_CP * (draws.temperature - draws.mains_temperature))
        drawn = with_unit(rounded(kg / max(result.days, 1)), "L")
        period = "a day" if result.days >= 1 else self.outlook.period
        amount = f"{drawn} {period} at {celsius(draws.temperature)}"
        return f"{draws.flats} flats, {amount}" if draws.flats > 1 and not draws.file else amount

    def _emitter(self) -> str:
        kind = self.plant.emitter.kind
        if kind == "air":
            return "An indoor unit that blows warm air"
        supply = self._marked(celsius(design_supply(self.plant)), _SUPPLY)
        back = celsius(self.plant.completed().emitter.design_return_temperature)
        is_of_kind = (
            self._is_derived(_SUPPLY) and self.plant.emitter.design_return_temperature is None
        )
        back += DERIVED * (is_of_kind or self._is_derived(_RETURN))
        return f"{emitter(kind)}, with water of up to {supply}, returning at {back}"

    def _rooms(self) -> str:
        plant = self.plant
        words = f"Heated to {celsius(plant.house.set_point)}"
        if plant.heating.setback_hours:
            words += f", at times to {celsius(plant.house.set_point - plant.heating.setback)}"
        return f"{words}; cooled to {celsius(plant.cooling.set_point)}" if plant.cooling else words

    def _tank(self) -> str:
        plant = self.plant
        words = f"{self._marked(litres(plant.tank.volume), 'tank.volume')} at "
        words += celsius(plant.tank.set_point) + ", with a coil" * has_coil(plant)
        if plant.legionella:
            words += f"; once a week {celsius(plant.legionella.temperature)}"
        elif plant.draws.scale > 0 and plant.tank.set_point < ZERO_CELSIUS + DISINFECTING:
            words += "; no disinfection"
        return words

    def _weather(self) -> str:
        result = self.outlook.result
        mean = celsius(ZERO_CELSIUS + result.totals[f"T_outdoor{CELSIUS}"])
        name = result.weather_name
        if self.plant.weather.region is not None:
            name = f"a typical year in {name.partition(',')[0]}"
        part = "" if self.outlook.years else f"{self.outlook.length} of "
        return f"{part}{name}; {mean} on average"

    def _backup(self) -> str:
        backup = self.plant.backup
        if backup.available_power <= 0:
            return "None"
        words = "Boiler" if backup.kind == "boiler" else "Electric heater"
        words += f" of {self._marked(kilowatts(backup.power), 'backup.power')}"
        if backup.kind == "boiler":
            words += f", {percent(backup.boiler_efficiency)} efficient"
        if backup.bivalence_temperature is not None and backup.mode != "alternative":
            words += f"; may help below {celsius(backup.bivalence_temperature)}"
        if backup.T_alone is not None:
            words += f"; heats alone below {celsius(backup.T_alone)}"
        return words

    def _boreholes(self) -> str:
        ground = self.plant.ground
        length = with_unit(f"{ground.borehole_length:,.0f}", "m")
        words = (
            f"{ground.rows * ground.columns} of {self._marked(length, 'ground.borehole_length')}"
        )
        T_ground = self._marked(celsius(ground.temperature), "ground.temperature")
        conductivity = with_unit(f"{ground.conductivity:.3g}", "W/(m·K)")
        words += f", in ground of {T_ground} that conducts {conductivity}"
        if self._is_derived("ground.borehole_length"):
            words += f", sized for {ground.design_years} years"
        if self.outlook.years > 1:
            return words
        return f"{words}. Figures are for the first year, after which the ground gets colder"

    def _water(self) -> str:
        ground = self.plant.ground
        if ground.temperature_file:
            return f"Temperatures from {Path(ground.temperature_file).name}"
        return f"Always at {self._marked(celsius(ground.temperature), 'ground.temperature')}"

    def _control(self) -> Iterator[str]:
        plant = self.plant
        strategies = {"pv": "prefers the sunny hours", "price": "prefers the cheap hours"}
        if plant.control.strategy in strategies:
            yield strategies[plant.control.strategy]
        if plant.control.sg_ready_file:
            yield "follows the grid operator’s signal"
        if plant.blocked_hours:
            yield f"switched off in the hours {plant.blocked_hours}"
        if self.outlook.result.is_overridden:
            yield "a custom controller"
