"""An FMU with 10 inputs and 25 outputs that computes nothing."""

from pythonfmu import Fmi2Causality, Fmi2Slave, Real


class Empty(Fmi2Slave):
    def __init__(self, **arguments: object) -> None:
        super().__init__(**arguments)
        for causality, count in ((Fmi2Causality.input, 10), (Fmi2Causality.output, 25)):
            for name in (f"{causality.name}_{index}" for index in range(count)):
                setattr(self, name, 0.0)
                self.register_variable(Real(name, causality=causality))

    def do_step(self, current_time: float, step_size: float) -> bool:
        return True
