"""The two ways in which a user's controller meets a run: it observes, and it overrides."""

from typing import Any

from building_demo.control.overrides import Overrides
from building_demo.engines.base import slice_of
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant import wiring
from building_demo.results.observing import observations, observing_kernel, totals_of
from building_demo.simulation.failures import when
from building_demo.simulation.observation import Names, Observation
from building_demo.simulation.override_values import OverrideReader
from building_demo.simulation.run import Run
from heatpump_component import InputError
from heatpump_component.core.schema.records import rebuild
from heatpump_component.core.tracing import kernel_of


class Steering:
    """Both for a run that stands at its start. A year calls each 35,000 times, so both are lean."""

    def __init__(self, run: Run) -> None:
        self._run = run
        model, now = run.model, rebuild(run.template, run.engine.snapshot().tolist())

        self.totals_at_start = totals_of(model, now)
        observed = model, now, Surroundings(), self.totals_at_start
        self.readings = observations(*observed)
        """The name, the unit and the meaning of each observation."""
        self._names = Names(reading.name for reading in self.readings)
        self.observing_kernel = observing_kernel(model, now)
        self._observing = self.observing_kernel.bind(*observed)

        overridden = model, now.plant, Overrides(), Surroundings()
        self.overriding_kernel = kernel_of(wiring.override, *overridden, returns=now.plant)
        self._overriding = self.overriding_kernel.bind(*overridden)
        self._in_force = run.engine.plant_numbers[slice_of(now.plant, "overrides")]
        self._reader = OverrideReader(run.plant)

    def observe(self) -> Observation:
        """Return the plant as it is now, or raise a `RunError` if that is an impossible state."""
        run, call = self._run, self._observing
        _, now, coming, _ = call.arguments
        now[:] = run.engine.snapshot()
        coming[:] = run.table.rows(run.steps_done, 1)[0]
        call.run()
        if not call.result[0]:  # the first number of `Observed`
            run.check()
        return Observation(run.time, call.result[1:].copy(), self._names, run.table.timeline)

    def override(self, given: Any) -> None:
        """Put these overrides in the place of all earlier ones, from the coming step on."""
        run, call = self._run, self._overriding
        try:
            values = self._reader.numbers(given)
        except InputError as error:
            raise InputError(f"{when(run.time)} {error}") from None
        if values != self._in_force.tolist():
            run.is_overridden = True
            _, state, overrides, last = call.arguments
            state[:] = run.engine.plant_numbers
            overrides[:] = values
            last[:] = run.table.rows(run.steps_done - 1, 1)[0]
            call.run()
            run.engine.plant_numbers[:] = call.result
