# A rule that drives the plant's FMU under FMPy: it rests while electricity is dear.
#
#     heatpump init house    (and give house.toml 24 values of electricity_price)
#     heatpump fmu --plant house.toml --days 7 -o house.fmu
#     python plant_fmu.py house.fmu

import sys
import tempfile

import fmpy

INTERVAL = 900.0  # s
DEAR = 1.5  # a price is dear at so many times the lowest of the coming day
NOT_SET = -1  # leaves the decision to the built-in controller


def run(path: str, folder: str, *, has_rule: bool) -> list[float]:
    """Return the cost and the discomfort at the end of the packed days."""
    description = fmpy.read_model_description(path)
    reference = {variable.name: variable.valueReference for variable in description.modelVariables}
    forecast = [reference[f"forecast.price[{hour}]"] for hour in range(24)]

    plant = fmpy.instantiate_fmu(fmpy.extract(path, folder), description)
    plant.setupExperiment(startTime=0)
    plant.enterInitializationMode()
    plant.exitInitializationMode()
    for call in range(round(float(description.defaultExperiment.stopTime) / INTERVAL)):
        prices = plant.getReal(forecast)
        rests = has_rule and prices[0] > DEAR * min(prices)
        plant.setReal([reference["house.set_point"]], [290.15 if rests else NOT_SET])
        plant.doStep(call * INTERVAL, INTERVAL)

    figures = list(plant.getReal([reference["cost"], reference["cold_Kh"]]))
    plant.terminate()
    plant.freeInstance()
    return figures


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python plant_fmu.py PLANT.fmu")
    for name in ("built-in", "rule"):
        with tempfile.TemporaryDirectory() as temporary:
            cost, cold = run(sys.argv[1], temporary, has_rule=name == "rule")
        print(f"{name:<10} cost {cost:6.2f}   too cold {cold:.2f} K h")
