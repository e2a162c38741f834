"""The export for EnergyPlus."""
