# A predictive controller that tries out the coming hours. Run it with: python predictive.py
#
# Each hour it keeps the simulation's state, and tries four plans from there. A plan is one move for
# the first hour, followed by a simple habit: rest while electricity is dear. The best plan's move
# is then made, and an hour later all is planned anew. The plant is its own model here, and the
# forecast has no errors, so a real controller of this kind would save less.

import warnings

from building_demo import Advice, Observation, Plant, Result, Simulation, load_plant, simulate

PRICES = [0.6 if 6 <= hour < 9 or 17 <= hour < 21 else 0.2 for hour in range(24)]  # for a kWh
DAYS = 31

HOUR = 3600  # s
KWH = 3.6e6  # J
HOURS_AHEAD = 12
DEAR = 1.5  # a price is dear at so many times the lowest of the hours ahead
PENALTY = 5.0  # for each kelvin-hour outside the comfort band, and each kWh of unmet hot water
COP = 3.0  # to value stored heat. It is set low, so that a plan rather keeps a reserve

REST = {"blocked": 1.0}


def loss(end: Observation, price: float) -> float:
    """Return how bad a plan is, from the totals at its end.

    Heat that is left in tank, floor and walls need not be bought later, so it counts as a credit.
    Without that, the best plan would always end with a cold house and an empty tank.
    """
    discomfort = end["cold_Kh"] + end["warm_Kh"] + end["unmet_hot_water"] / KWH
    credit = end["stored"] / KWH / COP * price
    return end["cost"] + PENALTY * discomfort - credit


def best_move(simulation: Simulation, moves: list[dict[str, float]]) -> dict[str, float]:
    """Try the plan that begins with each move, and leave the simulation as it was."""
    now = simulation.state
    prices = simulation.seen.forecast(HOURS_AHEAD).price.to_numpy()
    habit = [REST if price > DEAR * prices.min() else {} for price in prices[1:]]

    def loss_after(move: dict[str, float]) -> float:
        for overrides in [move, *habit]:
            end = simulation.advance(HOUR, overrides)
        simulation.state = now
        return loss(end, prices.min())

    return min(moves, key=loss_after)


def run(plant: Plant, days: int) -> Result:
    """Simulate the plant under the predictive controller."""
    moves = [
        {},  # leave all to the built-in controller
        REST,
        {"house.set_point": plant.house.set_point + 2},  # store heat in the floor
        {"to_tank": 1.0},  # fill the tank
    ]
    simulation = Simulation(plant)
    for _ in range(24 * days):
        simulation.advance(HOUR, best_move(simulation, moves))
    return simulation.result()


def main(days: int = DAYS) -> dict[str, Result]:
    """Print cost and discomfort under the built-in controller and under the predictive one."""
    plant = load_plant("house", {"economics.electricity_price": PRICES})
    results = {
        "built-in": simulate(plant, days=days, engine="direct", baseline=False),
        "predictive": run(plant, days),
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
