"""Many runs of one plant: sweeps and optimisation."""
