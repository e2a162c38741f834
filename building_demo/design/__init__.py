"""From what a client knows to a plant's numbers, and whether the machine suits the house.

- `draft` collects derived values with their reasons, and `record` is what a result shows of them.
- `occupants`, `building`, `equipment` and `boreholes` each derive one part of a plant.
- `design_day` finds the machine's heat in cold weather, and `size` judges it.

Nothing here runs a plant. `simulation.designing` runs the trial years that some of this needs.
"""
