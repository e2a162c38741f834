"""The monitored systems of HeatpumpMonitor.org whose model has a certificate, in two groups.

The fleet names a series and a size in kW, from which we chose each certificate (model-labelled).
Where a size has several, we took the single-phase one. A system is left out if its size fits no
certificate, if it has no outdoor temperature, or if it also cools.

A checksum of its number decides whether a system teaches or is judged. The homes whose logs we
have are judged by those logs, so they never teach.
"""

import functools
import zlib

import pandas as pd

from heatpump_component import fit_machine
from population import KEYMARK
from support import quietly, shared_file

MOST_COOLING = 0.01  # of the heat; the electricity for more would count against the heating

_AROTHERM = {
    3.5: "VWL 35/6 A 230V",
    5: "VWL 55/6 A 230V",
    7: "VWL 75/6 A 230V",
    10: "VWL 105/6 A 230V",
    12: "VWL 125/6 A 230V",
}
_VITOCAL = {kW: f"Vitocal 150-A AWO-M-E-AC 151.A{kW:02}" for kW in (4, 6, 8)}
_VITOCAL |= {kW: f"Vitocal 150-A AWO-E-AC 151.A{kW}" for kW in (10, 13, 16)}

# By the fleet's name of a series: its maker, and the certificate of each size.
CERTIFICATES = {
    "Vaillant Arotherm+": ("Vaillant", _AROTHERM),
    "Vaillant  Airotherm +": ("Vaillant", _AROTHERM),
    "Vailllant  Arotherm plus": ("Vaillant", _AROTHERM),
    "Viessmann Vitocal 150A": ("Viessmann", _VITOCAL),
    "Viessmann Vitocal 151A": ("Viessmann", _VITOCAL),  # the same outdoor unit
    "Daikin Altherma 3": (
        "Daikin",
        {kW: f"EDLA{round(kW):02}E3V3" for kW in (4, 4.3, 6, 8)}
        | {9: "EDLA09D(3)V3", 11: "EDLA11D(3)V3"},
    ),
    "Mitsubishi Ecodan": (
        "Mitsubishi",
        {
            5: "PUZ-WM50VHA(-BS) + EHPT17X-*M*D",
            6: "PUZ-WM60VAA(-BS)",
            8.5: "PUZ-WM85VAA(-BS)",
            11.2: "PUZ-WM112VAA(-BS)",
            14: "PUZ-HWM140VHA(-BS)",
        },
    ),
    "Samsung Gen 6": (
        "Samsung",
        {kW: f"AE{kW:02}0RXYDEG/EU AE160DNYMPK/EU" for kW in (5, 8, 12)},
    ),
    "Samsung Gen 7": (
        "Samsung",
        {kW: f"AE{kW:02}0CXYDEK/EU AE160DNYMPK/EU" for kW in (5, 16)}
        | {8: "AE080CXYDEK/EU + AE200RNWMEG/EU"},
    ),
    "Panasonic Aquarea J": ("Panasonic", {7: "WH-MDC07J3E5"}),
    "Panasonic J-series": ("Panasonic", {7: "WH-MDC07J3E5"}),
    "Panasonic Aquarea L": (
        "Panasonic",
        {kW: f"WH-ADC0509L3E5 / WH-WDG{kW:02}LE5" for kW in (5, 9)},
    ),
    "Panasonic Aquarea M": ("Panasonic", {9: "WH-ADC0316M9E82 / WH-WXG09ME8"}),
    "Grant Aerona3": ("Grant", {kW: f"HPID{kW}R32" for kW in (6, 10, 17)}),
}


@functools.cache
def machine_of(certificate):
    """Return the machine that `heatpump fit` makes of a certificate."""
    return quietly(fit_machine, shared_file(KEYMARK), model=certificate).machine


def homes():
    """Return a row for each home with a log, by its number."""
    return pd.read_csv(shared_file("field/homes.csv"), index_col="id")


@functools.cache
def systems():
    """Return a row for each system, with the further columns maker, certificate and teaches."""
    fleet = pd.read_csv(shared_file("field/fleet_annual.csv"), index_col="id")
    known = [CERTIFICATES.get(series, (None, {})) for series in fleet["hp_make_model"]]
    fleet["maker"] = [maker for maker, _ in known]
    sizes = zip(known, fleet["hp_output"], strict=True)
    fleet["certificate"] = [by_size.get(kW) for (_, by_size), kW in sizes]
    with_logs = homes().index
    fleet["teaches"] = [
        zlib.crc32(str(number).encode()) % 2 == 0 and number not in with_logs
        for number in fleet.index
    ]
    fleet = fleet[fleet["cooling_heat_kwh"] <= MOST_COOLING * fleet["combined_heat_kwh"]]
    return fleet.dropna(subset=["certificate", "weighted_outsideT"])
