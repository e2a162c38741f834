"""From the snapshots of a run to tables, seasonal figures and files."""
