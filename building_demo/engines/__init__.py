"""Two ways to step machine and plant together. Both run the same two step functions."""
