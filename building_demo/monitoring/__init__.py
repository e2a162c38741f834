"""A machine driven through the log of a monitored heat pump.

`heatpump replay` goes through these modules, from the top down:

    run           the steps below, which give a `result`
    log_file      the user's file as a `log`, with the other modules named `log_...`
    periods       its rows by the hour
    calls         the runs within each period, which its means may hide
    installation  the flows, humidity and pumps that the log does not tell
    duty          the running machine at each call's heat
    consumption   its cycling, standby, pumps and backup
    calibration   the machine's `adjustments` fitted to the log, and to a fine log's `transients`
    tables        predicted beside measured, and their `departures`; a result's `cautions`
    files         the report with its `plots` and its `listing`, JSON and CSV
"""

from pathlib import Path

LOGS = Path(__file__).parent / "examples"
"""The folder of the bundled example log."""
