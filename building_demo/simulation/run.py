"""One plant on its way through time: its engine, its clock, and the readings so far."""

import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from building_demo.engines.base import FailedStep, SimulationEngine, Snapshot
from building_demo.inputs.surroundings import Surroundings
from building_demo.plant.assembly import initial_state, plant_model
from building_demo.plant.model import PlantModel, PlantState
from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.assembly import Rows, assemble
from building_demo.results.result import Result
from building_demo.simulation.failures import check_finite, check_snapshots, explained
from building_demo.simulation.options import Options
from building_demo.simulation.step_table import WARM_UP_DAYS, StepTable
from heatpump_component import Machine, Outputs
from heatpump_component.core.schema.records import rebuild
from heatpump_component.core.schema.units import DAY
from heatpump_component.core.tracing.kernel import Array

_MOST_UNREAD = 3000  # snapshots; reading many at once is fast, and they take six megabytes


class History(NamedTuple):
    """How far a run has come. No part of it is ever changed, so it can be kept and gone back to."""

    steps_done: int
    read: tuple[Rows, ...]
    unread: tuple[Array, ...]
    """Tables with a row for each of the last blocks: the numbers of a `Snapshot` at its end."""
    is_overridden: bool


class Run:
    """A plant after its warm-up. Get one from `started`."""

    def __init__(
        self, plant: Plant, model: PlantModel, table: StepTable, options: Options, start: PlantState
    ) -> None:
        self.plant, self.model, self.table, self.options = plant, model, table, options
        self.template = Snapshot(plant=start, machine=Outputs())
        self.engine: SimulationEngine
        self._day_steps = round(DAY / options.step)
        self.steps_done = -WARM_UP_DAYS * self._day_steps
        """Counted from the end of the warm-up."""
        self.is_overridden = False
        """Whether a user's controller has set any override so far."""
        self._read: tuple[Rows, ...] = ()
        self._unread: list[Array] = []
        self._unread_count = 0

    @property
    def time(self) -> float:
        """The seconds since the end of the warm-up."""
        return self.steps_done * self.options.block / self.options.block_steps

    @property
    def history(self) -> History:
        """With the engine's own numbers, this is all that the run remembers."""
        return History(self.steps_done, self._read, tuple(self._unread), self.is_overridden)

    @history.setter
    def history(self, history: History) -> None:
        self.steps_done, self._read, self._unread = *history[:2], list(history.unread)
        self._unread_count = sum(map(len, self._unread))
        self.is_overridden = history.is_overridden

    def advance(self, steps: int) -> None:
        """Take so many steps, and keep a snapshot at the end of each block."""
        end = self.steps_done + steps
        while self.steps_done < end:
            try:
                self._take_some(end - self.steps_done)
            except FailedStep as failure:
                self._read_snapshots()  # an impossible state before it would be the real cause
                time = self.time + failure.steps_before * self.options.step
                raise explained(self.plant, failure, time) from None
            if self._unread_count >= _MOST_UNREAD:
                self._read_snapshots()

    def _take_some(self, most: int) -> None:
        """Take whole blocks, at most to the end of the day, or else steps within one block."""
        done, block_steps = self.steps_done, self.options.block_steps
        most = min(most, self._day_steps - done % self._day_steps)
        if done % block_steps == 0 and most >= block_steps:
            count = most // block_steps
            snapshots = self.engine.take_blocks(self.table.rows(done, count * block_steps), count)
            self.steps_done += len(snapshots) * block_steps
        else:
            count = min(most, block_steps - done % block_steps)
            self.engine.take_steps(self.table.rows(done, count))
            self.steps_done += count
            if self.steps_done % block_steps:
                return
            snapshots = self.engine.snapshot()[np.newaxis]
        self._unread.append(snapshots)
        self._unread_count += len(snapshots)

    def check(self) -> None:
        """Raise a `RunError` if the model cannot describe the present state, or one before it."""
        self._read_snapshots()
        self._present()

    def result(self) -> Result:
        """Return the result so far. Its last row is shorter, if the run stands within one."""
        self.check()
        options, parts = self.options, list(self._read)
        if self.time % options.interval:
            parts.append(self._present())
        return assemble(
            self.plant,
            self.table.timeline,
            parts,
            engine=options.engine,
            step=options.step,
            fmu=options.fmu,
            is_overridden=self.is_overridden,
        )

    def _read_snapshots(self) -> None:
        """Check the unread snapshots, and keep the readings of those at which a row ends."""
        if not self._unread:
            return
        last_block = self.steps_done // self.options.block_steps
        times = self.options.block * np.arange(
            last_block + 1.0 - self._unread_count, last_block + 1
        )
        ends_row = (times >= 0) & (times % self.options.interval == 0)
        self._read += (_chosen(self._rows(np.concatenate(self._unread), times), ends_row),)
        self._unread, self._unread_count = [], 0

    def _present(self) -> Rows:
        return self._rows(self.engine.snapshot()[np.newaxis], np.array([self.time]))

    def _rows(self, table: Array, times: Array) -> Rows:
        """Check the snapshots whose numbers are the rows of a table, and read them."""
        check_finite(table, times)
        snapshots = rebuild(self.template, table.T)
        check_snapshots(self.plant, self.model, snapshots, times)
        return Rows.of(self.model, times, snapshots)


def _chosen(rows: Rows, is_chosen: Any) -> Rows:
    def of(columns: dict[str, Array]) -> dict[str, Array]:
        return {name: column[is_chosen] for name, column in columns.items()}

    return Rows(rows.times[is_chosen], of(rows.totals), of(rows.others))


@contextlib.contextmanager
def started(plant: Plant, options: Options, timeline: Timeline) -> Iterator[Run]:
    """Yield a run whose warm-up the built-in controller has done, for the length of the block."""
    on_site = plant.at_altitude(timeline.weather.altitude)
    model, table = plant_model(on_site, options.step), StepTable(timeline, options)
    first_row = timeline.days(-WARM_UP_DAYS, 1, options.step)[0]
    start = initial_state(on_site, model, rebuild(Surroundings(), first_row.tolist()))
    run = Run(plant, model, table, options, start)
    with _engine(on_site.machine, model, start, options) as run.engine:
        run.advance(-run.steps_done)
        yield run


def _engine(
    machine: Machine, model: PlantModel, start: PlantState, options: Options
) -> contextlib.AbstractContextManager[SimulationEngine]:
    """Each engine is imported only when it is chosen, since FMPy is slow to import."""
    if options.engine == "direct":
        from building_demo.engines.direct import DirectEngine

        return contextlib.nullcontext(DirectEngine(machine, model, start))
    from building_demo.engines.cosimulation import cosimulation

    return cosimulation(options.fmu or machine, model, start, is_native=options.engine == "native")
