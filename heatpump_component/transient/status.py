"""What the machine is doing."""

from enum import IntEnum


class Status(IntEnum):
    OFF = 0
    RUNNING = 1
    WAITING = 2
    DEFROSTING = 3

    # Protection stops, shown from the stop until the next attempt to start.
    HIGH_PRESSURE = 10
    LOW_PRESSURE = 11
    DISCHARGE_TEMPERATURE = 12
    ENVELOPE = 13
    NO_FLOW = 14
    FREEZING = 15

    # Failures of the model or its host, which also fail the step.
    INVALID_INPUT = 20
    NOT_CONVERGED = 21

    @property
    def label(self) -> str:
        return self.name.lower()


STOPS = tuple(status for status in Status if Status.HIGH_PRESSURE <= status < Status.INVALID_INPUT)
