"""Running many tasks: in this process, on this machine's cores, or on a dask cluster."""

from __future__ import annotations

import itertools
import os
import queue
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from functools import partial
from typing import Any, TypeVar

from mirost.core.hints import gather_hints, hint
from mirost.core.streams.threads import available_cores
from mirost.errors import MirostError, MirostWarning, RecipeError

Task = TypeVar("Task")
Result = TypeVar("Result")
Report = tuple[Any, list[str], list[str]]  # a result or an exception, with warnings and hints

_CONNECT_TIMEOUT = 10  # seconds
_SUBMITTED = 10_000  # the most tasks that a scheduler is told of at a time
_MAX_PROCESSES = 60 if sys.platform == "win32" else 4096  # Windows cannot wait for more at once
_DIED = "The worker process died, perhaps for lack of memory; try this one alone."

_warned: queue.SimpleQueue[str] = queue.SimpleQueue()  # filled only in workers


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
        _on_processes(function, iter(tasks), jobs)
        if cluster is None
        else _on_cluster(function, iter(tasks), cluster)
    ) as reports:
        for task, (outcome, messages, hints) in reports:
            for text in hints:
                hint(text)
            for message in messages:
                warnings.warn(message, MirostWarning, stacklevel=2)
            if isinstance(outcome, Exception) and not isinstance(outcome, MirostError):
                raise outcome
            yield task, outcome


def _report(function: Callable[[Any], Any], task: Any) -> Report:
    """Run a task in a worker."""
    # Not `catch_warnings`, which loses some when a worker runs several tasks on threads.
    warnings.simplefilter("always", MirostWarning)
    warnings.showwarning = lambda message, *_, **__: _warned.put(str(message))
    try:
        with gather_hints() as hints:
            outcome = function(task)
    except Exception as error:
        import traceback

        error.add_note(f"In the worker: {traceback.format_exc()}")
        outcome = error
    messages = []
    with suppress(queue.Empty):
        while True:
            messages.append(_warned.get_nowait())
    return outcome, messages, hints


def _on_processes(
    function: Callable[[Task], Any], tasks: Iterator[Task], jobs: int
) -> Generator[tuple[Task, Report]]:
    """Unlike the standard library's pools, this outlives a worker and knows whose task it had."""
    import multiprocessing.connection

    processes = []
    busy: dict[Any, Task] = {}

    def assign_next(pipe: Any = None) -> None:
        for task in itertools.islice(tasks, 1):
            if pipe is None:
                context: Any = multiprocessing.get_context(_start_method())
                pipe, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(function, theirs), daemon=True)
                process.start()
                processes.append(process)
                theirs.close()
            busy[pipe] = task
            with suppress(OSError):  # a dead worker shows when its answer is read
                pipe.send(task)

    try:
        for _ in range(jobs):
            assign_next()
        while busy:
            pipe: Any = multiprocessing.connection.wait(busy)[0]
            task = busy.pop(pipe)
            try:
                report = pipe.recv()
            except (EOFError, OSError):
                pipe, report = None, (MirostError(_DIED), [], [])
            assign_next(pipe)
            yield task, report
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.join(timeout=2)
            process.kill()


def _start_method() -> str:
    """Forking spares a worker the imports, but is safe only on Linux and with no other thread."""
    with suppress(OSError):
        if len(os.listdir("/proc/self/task")) == 1:
            return "fork"
    return "spawn"


def _serve(function: Callable[[Any], Any], pipe: Any) -> None:
    """A worker process. Only its parent stops it, by SIGTERM or by dying, and it cleans up."""
    import multiprocessing

    def follow_parent() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=follow_parent, daemon=True).start()
    with suppress(KeyboardInterrupt, EOFError, ConnectionError):
        try:
            while True:
                pipe.send(_report(function, pipe.recv()))
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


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
                future = client.submit(partial(_report, function, task), pure=False)
                running[future] = task
                finished.add(future)

        submit(_SUBMITTED)
        for future in finished:
            try:
                report = future.result()
            except distributed.KilledWorker:  # dask has tried it on several workers by now
                report = MirostError(_DIED), [], []
            except (CancelledError, OSError):
                raise MirostError(f"The cluster at {address} has gone; start it again.") from None
            except ImportError as error:
                raise MirostError(f"A worker of {address} lacks a package ({error}).") from None
            submit(1)
            yield running.pop(future), report
