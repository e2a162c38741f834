"""The manual's pictures of measurements, which `make pictures` draws."""

import numpy as np
from matplotlib.ticker import PercentFormatter

import fleet
import fleet_plants
import fleet_replays
import home_replays
from building_demo.monitoring import plots
from heatpump_component.core.figures import COLOURS, figure, save
from measured_run import MeasuredRun

METHODS = {
    "ours": "heatpump-fmu",
    "Carnot": "Share of Carnot",
    "SCOP": "Declared SCOP",
    "hplib": "hplib",
}


def measured_run(folder, path):
    run = MeasuredRun(folder)
    whole = plots.steps(run.replayed(run.calibrated(end="1 h")).steps)
    for panel in whole.axes:
        panel.axvspan(0, 1, color="#e6e9ed", zorder=0)
        panel.set_xlim(0, 4)
    save(whole, path)


def real_homes(path):
    """Draw each method's error in the SPF of each system that taught us no number."""
    in_electricity = home_replays.from_certificates()
    from_means = fleet_replays.compared(fleet.systems().query("not teaches"))
    from_design = fleet_plants.predictions(fleet.systems().query("not teaches").index)
    from_design = from_design.rename(columns={"plant": "ours", "carnot": "Carnot", "scop": "SCOP"})

    def errors_in(SPFs):
        return SPFs[list(METHODS)].div(SPFs["measured"], axis=0) - 1

    panels = {
        "homes,\nfrom hourly logs": 1 / (1 + in_electricity) - 1,
        "systems,\nfrom measured means": errors_in(from_means),
        "systems,\nfrom design data": errors_in(from_design),
    }
    whole, axes = figure(9.5, 3.3, 1, 3, sharex=True, sharey=True)
    spread = np.random.default_rng(0)
    for panel, (title, errors) in zip(axes, panels.items(), strict=True):
        panel.axvline(0, color=COLOURS["electricity"], linewidth=0.8)
        for row, method in enumerate(METHODS):
            colour = COLOURS["desuperheater" if method == "ours" else "evaporator"]
            heights = row + spread.uniform(-0.22, 0.22, len(errors))
            size = 24 if len(errors) < 10 else 9
            panel.scatter(errors[method], heights, size, colour, alpha=0.6, linewidths=0)
            panel.vlines(errors[method].mean(), row - 0.36, row + 0.36, COLOURS["electricity"])
        panel.set_title(f"{len(errors)} {title}", fontsize="medium")
        panel.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes[0].set_yticks(range(len(METHODS)), METHODS.values())
    axes[0].invert_yaxis()
    label = "Error in a year's SPF; a bar is the mean. Data: HeatpumpMonitor.org, CC BY 4.0"
    whole.supxlabel(label, fontsize="medium")
    save(whole, path)
