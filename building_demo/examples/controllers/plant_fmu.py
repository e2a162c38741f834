# A rule that drives the plant's FMU under FMPy: it charges the tank in the day's warmest hours.
#
#     heatpump fmu --plant house --days 7 -o house.fmu
#     python plant_fmu.py house.fmu

import sys
import tempfile

import fmpy

INTERVAL = 900.0  # s
NOT_SET = -1.0  # leaves the decision to the built-in controller


def run(path: str, folder: str) -> None:
    description = fmpy.read_model_description(path)
    reference = {variable.name: variable.valueReference for variable in description.modelVariables}
    forecast = [reference[f"forecast.T_outdoor[{hour}]"] for hour in range(24)]

    plant = fmpy.instantiate_fmu(fmpy.extract(path, folder), description)
    plant.setupExperiment(startTime=0)
    plant.enterInitializationMode()
    plant.exitInitializationMode()
    for call in range(round(float(description.defaultExperiment.stopTime) / INTERVAL)):
        T_outdoor = plant.getReal(forecast)
        is_warm = T_outdoor[0] >= sorted(T_outdoor)[-4]
        plant.setReal([reference["tank.set_point"]], [328.15 if is_warm else NOT_SET])
        plant.doStep(call * INTERVAL, INTERVAL)

    electricity, starts = plant.getReal([reference["electricity"], reference["starts"]])
    print(f"{electricity / 3.6e6:.3f} kWh of electricity, {starts:.0f} starts")
    plant.terminate()
    plant.freeInstance()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        run(sys.argv[1], temporary)
