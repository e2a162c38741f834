"""What the machine is doing, as the output `status` reports it."""

from enum import IntEnum


class Status(IntEnum):
    """What the machine is doing, or why it has stopped.

    Below 10 all is well, from 10 protection has stopped the compressor, and from 20 the step has
    failed. The numbers are part of the FMU's interface, so they never change.
    """

    OFF = 0
    RUNNING = 1
    WAITING = 2
    """The compressor is asked to run, but its minimum off time has not yet passed."""
    DEFROSTING = 3

    # Protection stops. Each is shown from the stop until the next attempt to start.
    HIGH_PRESSURE = 10
    LOW_PRESSURE = 11
    DISCHARGE_TEMPERATURE = 12
    ENVELOPE = 13
    NO_FLOW = 14
    FREEZING = 15

    # Failures of the host's inputs or of the model. Unlike a stop, they fail the step.
    INVALID_INPUT = 20
    NOT_CONVERGED = 21

    @property
    def label(self) -> str:
        """The name as results show it. For a stop, it is also its counter's name in `Stops`."""
        return self.name.lower()


STOPS = tuple(status for status in Status if Status.HIGH_PRESSURE <= status < Status.INVALID_INPUT)
"""The protection stops."""

FIRST_FAILURE = float(Status.INVALID_INPUT)
"""This status and all higher ones fail a step. It is a float, which is faster to compare with."""
