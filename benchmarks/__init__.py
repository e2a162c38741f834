"""Speed, as ratios to other tools that are measured in the same run. Start it with `make bench`."""
