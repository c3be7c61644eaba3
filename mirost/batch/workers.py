"""Running many tasks: in this process, on this machine's cores, or on a dask cluster."""

from __future__ import annotations

import itertools
import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from mirost.core.streams.processes import Report, death_report, on_processes, passed_on, report
from mirost.core.streams.threads import available_cores
from mirost.errors import MirostError, MirostWarning, RecipeError

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONNECT_TIMEOUT = 10  # seconds
_SUBMITTED = 10_000  # the most tasks that a scheduler is told of at a time
_MAX_PROCESSES = 60 if sys.platform == "win32" else 4096  # Windows cannot wait for more at once


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Generator[tuple[Task, Result | MirostError]]:
    """Yield each task as it finishes, with its result or the `MirostError` that ended it.

    Tasks run on the dask scheduler at the address `cluster`, or else on `jobs` processes (by
    default one for each core), or in this process if one would do. The function, which must be
    importable, the tasks and the results are pickled. Workers' warnings and other exceptions are
    raised here. Closing the generator stops the work.
    """
    tasks = list(tasks)
    jobs = min(jobs or available_cores(), len(tasks), _MAX_PROCESSES)
    if not tasks or (cluster is None and jobs == 1):
        for task in tasks:
            try:
                outcome: Result | MirostError = function(task)
            except MirostError as error:
                outcome = error
            yield task, outcome
        return
    with closing(
        on_processes(function, iter(tasks), jobs)
        if cluster is None
        else _on_cluster(function, iter(tasks), cluster)
    ) as reports:
        for task, answer in reports:
            outcome = passed_on(answer)
            if isinstance(outcome, Exception) and not isinstance(outcome, MirostError):
                raise outcome
            yield task, outcome


def _on_cluster(
    function: Callable[[Task], Any], tasks: Iterator[Task], address: str
) -> Generator[tuple[Task, Report]]:
    try:
        import distributed
    except ImportError:
        raise MirostError("A cluster needs dask; run: pip install 'mirost[cluster]'") from None
    if not address.strip():  # dask would take that as a wish for a cluster of its own choosing
        raise RecipeError("The cluster's address is empty; give one such as tcp://head:8786.")
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except OSError:
        raise MirostError(f"No dask scheduler answers at {address}; check that it runs.") from None
    except (ValueError, TypeError):
        raise RecipeError(
            f"{address} is not a scheduler's address, as in tcp://head:8786."
        ) from None
    with client:
        if not client.nthreads():
            message = f"The cluster at {address} has no workers yet; waiting for one."
            warnings.warn(message, MirostWarning, stacklevel=2)
        finished = distributed.as_completed(loop=client.loop)
        running = {}

        def submit(count: int) -> None:
            for task in itertools.islice(tasks, count):
                # Bound here, so that dask does not take a task that is a tuple for a call.
                future = client.submit(partial(report, function, task), pure=False)
                running[future] = task
                finished.add(future)

        submit(_SUBMITTED)
        for future in finished:
            try:
                answer = future.result()
            except distributed.KilledWorker:  # dask has tried it on several workers by now
                answer = death_report()
            except (CancelledError, OSError):
                raise MirostError(f"The cluster at {address} has gone; start it again.") from None
            except ImportError as error:
                raise MirostError(f"A worker of {address} lacks a package ({error}).") from None
            submit(1)
            yield running.pop(future), answer
