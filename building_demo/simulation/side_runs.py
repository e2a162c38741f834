"""The baseline and the variants, which run beside the plant itself.

Each runs in a thread if it can. A thread starts at once, shares the weather, and has a core of its
own while it is in a compiled kernel. But a thread cannot be ended while it traces or compiles, and
the engines that step an FMU spend their time in Python. Such runs get a worker process instead.
"""

import contextlib
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from building_demo.plant.plant import Plant
from building_demo.plant.timeline import Timeline
from building_demo.results.result import Result
from building_demo.simulation.driving import Progress, UserController, drive, run_through
from building_demo.simulation.judging import check_before_run
from building_demo.simulation.options import Options
from building_demo.simulation.run import started
from building_demo.simulation.workers import core_count, local_workers
from heatpump_component import InputError, RunError
from heatpump_component.core.io import remembering
from heatpump_component.core.io.cache import NotCached, only_cached
from heatpump_component.core.io.termination import tidy_termination
from heatpump_component.core.tracing.compiler import compilers


def run_all(
    plant: Plant,
    others: dict[str, Plant],
    options: Options,
    progress: Progress,
    timeline: Timeline,
    controller: UserController | None,
) -> tuple[Result, dict[str, Result]]:
    """Check and run the plant in this thread, and the others at the same time if they can be."""
    of_others = replace(options, fmu=None)  # a given FMU holds only the plant's machine

    def run_plant(progress: Progress) -> Result:
        # The check may have to compile a kernel, so the others had better be under way by then.
        check_before_run(plant, timeline, days=options.days, interval=options.interval)
        return run_through(plant, options, progress, timeline, controller)

    with tidy_termination():
        # A machine without desuperheater and subcooler is its own baseline.
        if all(other is plant for other in others.values()):
            result = run_plant(progress)
            return result, dict.fromkeys(others, result)
        if controller is not None:
            # A worker might not be able to import the controller, and no debugger could follow it.
            copies = {name: _copy_of(controller) for name in others}

            def turn(number: int) -> Progress:
                return lambda share: progress((number + share) / (1 + len(others)))

            return run_plant(turn(0)), {
                name: _run_other(name, other, of_others, turn(number), timeline, copies[name])
                for number, (name, other) in enumerate(others.items(), start=1)
            }
        try:
            with _in_background(others, of_others, timeline) as futures:
                result = run_plant(progress)
                return result, {name: future.result() for name, future in futures.items()}
        except BrokenExecutor:
            raise RunError("The process that ran the baseline ended unexpectedly") from None


@contextlib.contextmanager
def _in_background(
    plants: dict[str, Plant], options: Options, timeline: Timeline
) -> Iterator[dict[str, Future[Result]]]:
    """Begin a run of each plant. Any that is still going at the end of the block is ended."""
    with contextlib.ExitStack() as stack:
        futures = {}
        if options.engine == "direct" and compilers():
            for name, plant in plants.items():
                # A worker will meet any error again, and it is then raised after the plant's own.
                with contextlib.suppress(NotCached, InputError, RunError):
                    futures[name] = stack.enter_context(_in_thread(plant, options, timeline))
        if for_workers := [name for name in plants if name not in futures]:
            workers = stack.enter_context(local_workers(min(len(for_workers), core_count())))
            for name in for_workers:
                futures[name] = workers.submit(run_through, plants[name], options)
        yield {name: futures[name] for name in plants}


@contextlib.contextmanager
def _in_thread(plant: Plant, options: Options, timeline: Timeline) -> Iterator[Future[Result]]:
    """Begin a run in a thread, or raise `NotCached` if its kernel has yet to be compiled."""
    is_abandoned = threading.Event()

    def end_if_abandoned(_share: float) -> None:
        if is_abandoned.is_set():
            raise CancelledError

    with contextlib.ExitStack() as stack:
        with only_cached(except_for=remembering.SUFFIX):
            run = stack.enter_context(started(plant, options, timeline))
        thread = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(is_abandoned.set)
        yield thread.submit(drive, run, end_if_abandoned)


def _copy_of(controller: UserController) -> UserController:
    """Return a controller with its own memory. Unlike `deepcopy`, this also copies a closure's."""
    import cloudpickle

    try:
        copy: UserController = cloudpickle.loads(cloudpickle.dumps(controller))
    except Exception as error:  # pickling raises whatever the user's objects do
        raise InputError(
            f"the controller cannot be copied for the baseline ({error}); pass baseline=False, and "
            "simulate plant.as_baseline() with a new controller"
        ) from None
    return copy


def _run_other(name: str, *arguments: Any) -> Result:
    try:
        return run_through(*arguments)
    except (InputError, RunError) as error:
        raise type(error)(f"{error} (in the run named {name})") from error.__cause__
