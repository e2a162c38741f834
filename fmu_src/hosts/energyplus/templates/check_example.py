"""Sum up a run of example.idf, and compare EnergyPlus's energies with the heat pump's own meters.

    python check_example.py [OUTPUT_FOLDER]

EnergyPlus's side of each heat comes from the loop's other parts: what radiators and tanks have
taken, or the ground has given, less the pump's heat. The exit status is 1 if a pair disagrees.
The heat that the loops' water stores is left out, so a run of a few days may disagree by 1 %.
"""

from __future__ import annotations

import csv
import sys
from pathlib import Path

KILOWATT_HOUR = 3.6e6  # J
TOLERANCE = 0.005
ZONES = "WEST", "EAST"


def energyplus_totals(path: Path) -> dict[str, float]:
    """Return the last run period's values in an ESO file, by "KEY,variable". Energy is in kWh."""
    dictionary, _, data = path.read_text("utf-8").partition("End of Data Dictionary")
    variables = {}
    for line in dictionary.splitlines():
        if "!RunPeriod" in line:
            code, _, label = line.split(",", 2)
            name, _, unit = label.partition(" [")
            variables[code] = name, KILOWATT_HOUR if unit.startswith("J]") else 1.0
    totals = {}
    for line in data.splitlines():
        code, _, values = line.partition(",")
        if code in variables:
            name, size = variables[code]
            totals[name] = float(values.split(",")[0]) / size
    return totals


def own_totals(path: Path) -> dict[str, float]:
    """Return the heat pump's meters in the last environment."""
    with path.open(encoding="utf-8") as file:
        return {row["meter"]: float(row["value"]) for row in csv.DictReader(file)}


def sum_of(totals: dict[str, float], ending: str) -> float:
    return sum(value for name, value in totals.items() if name.endswith(ending))


def pairs(theirs: dict[str, float], ours: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Return EnergyPlus's value and the heat pump's, for each energy that both count."""
    found = {"Electricity": (sum_of(theirs, ":Heating:Electricity"), ours["E_el"])}
    if "E_fuel" in ours:
        found["Fuel"] = sum_of(theirs, ":Heating:NaturalGas"), ours["E_fuel"]
    for port in ("condenser", "desuperheater", "subcooler", "evaporator"):
        pump_heat = theirs.get(f"{port.upper()} PUMP,Pump Fluid Heat Gain Energy")
        if pump_heat is None:
            continue
        own = ours[f"{port}.Q"]
        if port == "evaporator":
            heat = sum_of(theirs, "Source Component Heat Transfer Energy") + pump_heat
        else:
            tank = theirs[f"{port.upper()} TANK,Water Heater Source Side Heat Transfer Energy"]
            heat = tank - pump_heat
        if port == "condenser":
            heat += sum_of(theirs, "RADIATOR,Baseboard Total Heating Energy")
            own += ours.get("engine.Q", 0.0)
        found[f"Heat in the {port}'s loop"] = heat, own
    return found


def services(theirs: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Return the heat from the machine and from the backup heaters, for zones and hot water."""
    return {
        "Zones": (
            sum_of(theirs, "RADIATOR,Baseboard Total Heating Energy"),
            sum_of(theirs, "BACKUP,Baseboard Total Heating Energy"),
        ),
        "Hot water": (
            sum_of(theirs, "Water Heater Source Side Heat Transfer Energy"),
            sum_of(theirs, "Water Heater Heating Energy"),
        ),
    }


def main(folder: Path) -> int:
    try:
        ours = own_totals(folder / "heatpump_meters.csv")
        theirs = energyplus_totals(folder / "eplusout.eso")
    except OSError as error:
        print(f"Error: {error}; run `python run_energyplus.py example.idf` first", file=sys.stderr)
        return 1

    print(f"{'kWh':34}{'Heat pump':>12}{'Backup':>12}{'Its share':>12}")
    for name, (heat, backup) in services(theirs).items():
        share = backup / (heat + backup) if backup else 0.0
        print(f"{name:34}{heat:12.1f}{backup:12.1f}{share:12.1%}")
    print(f"\n{'kWh':34}{'EnergyPlus':>12}{'Heat pump':>12}{'Difference':>12}")
    all_agree = True
    for name, (their, own) in pairs(theirs, ours).items():
        difference = (their - own) / (max(abs(their), abs(own)) or 1.0)
        all_agree &= abs(difference) <= TOLERANCE
        print(f"{name:34}{their:12.1f}{own:12.1f}{difference:12.3%}")
    print(f"\nStarts: {ours['starts']:.0f}. Defrosts: {ours.get('defrosts', 0):.0f}.")
    for zone in ZONES:
        hours = theirs[f"{zone},Zone Heating Setpoint Not Met Time"]
        print(f"The zone {zone.capitalize()} was below its set point for {hours:.1f} h.")
    if not all_agree:
        print(f"Error: the energies differ by more than {TOLERANCE:.1%}", file=sys.stderr)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if len(sys.argv) > 1 else "output")))
