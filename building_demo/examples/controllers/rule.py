# A rule that heats ahead of the dear hours, and rests in them. Run it with: python rule.py

import warnings

from building_demo import Advice, Observation, Plant, Result, load_plant, simulate

PRICES = [0.6 if 6 <= hour < 9 or 17 <= hour < 21 else 0.2 for hour in range(24)]  # for a kWh
DAYS = 31

HOURS_AHEAD = 3  # how long before the dear hours the rule begins to store heat
DEAR = 1.5  # a price is dear at so many times the lowest of the coming day


def run(plant: Plant, days: int) -> Result:
    """Simulate the plant under the rule."""
    T_room, T_tank = plant.house.set_point, plant.tank.set_point  # in kelvin, like all of `seen`

    def rule(seen: Observation) -> dict[str, float]:
        """Return the overrides. What they leave out stays with the built-in controller."""
        prices = seen.forecast(hours=24).price.to_numpy()
        is_dear = prices > DEAR * prices.min()
        if is_dear[0]:  # live on the heat in floor and tank; a cold room still calls for more
            return {"house.set_point": T_room - 3}
        if is_dear[: HOURS_AHEAD + 1].any():
            return {"house.set_point": T_room + 1, "tank.set_point": T_tank + 3}
        return {}

    return simulate(
        plant, days=days, engine="direct", baseline=False, controller=rule, control_interval=3600
    )


def main(days: int = DAYS) -> dict[str, Result]:
    """Print cost and discomfort under the built-in controller and under the rule."""
    plant = load_plant("house", {"economics.electricity_price": PRICES})
    results = {
        "built-in": simulate(plant, days=days, engine="direct", baseline=False),
        "rule": run(plant, days),
    }
    for name, result in results.items():
        figures = result.figures
        print(
            f"{name:<10} cost {figures['cost']:6.2f}   "
            f"too cold {figures['cold_Kh']:.2f} K h   too warm {figures['warm_Kh']:.2f} K h   "
            f"unmet hot water {figures['unmet_hot_water_kWh']:.2f} kWh"
        )
    return results


if __name__ == "__main__":
    warnings.simplefilter("ignore", Advice)  # on the design of the plant, which is not our topic
    main()
