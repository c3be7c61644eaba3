"""Work on other processes of this machine, and what they report back."""

from __future__ import annotations

import itertools
import os
import queue
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from typing import Any, TypeVar

from mirost.core.hints import gather_hints, hint
from mirost.errors import MirostError, MirostWarning

Task = TypeVar("Task")
Result = TypeVar("Result")
Report = tuple[Any, list[str], list[str]]  # a result or an exception, with warnings and hints

_warned: queue.SimpleQueue[str] = queue.SimpleQueue()  # filled only in workers


def forked_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], jobs: int
) -> list[Result]:
    """`map` on `jobs` copies of this process, for loops in Python, which threads cannot share.

    The function's effects stay in the copy. Where forking is unsafe, all runs in this process.
    """
    if min(jobs, len(tasks)) < 2 or not _may_fork() or _is_a_worker():
        return list(map(function, tasks))
    results = {}
    numbers = iter(range(len(tasks)))
    with closing(on_processes(lambda number: function(tasks[number]), numbers, jobs)) as reports:
        for number, answer in reports:
            if isinstance(outcome := passed_on(answer), Exception):
                raise outcome
            results[number] = outcome
    return [results[number] for number in range(len(tasks))]


def passed_on(answer: Report) -> Any:
    """A worker's result or exception, once its warnings and hints have been given here."""
    outcome, messages, hints = answer
    for text in hints:
        hint(text)
    for message in messages:
        warnings.warn(message, MirostWarning, stacklevel=3)
    return outcome


def report(function: Callable[[Any], Any], task: Any) -> Report:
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


def death_report() -> Report:
    """What stands for the report of a worker that died."""
    message = "The worker process died, perhaps for lack of memory; try this one alone."
    return MirostError(message), [], []


def on_processes(
    function: Callable[[Task], Any], tasks: Iterator[Task], jobs: int
) -> Generator[tuple[Task, Report]]:
    """Unlike the standard library's pools, this outlives a worker and knows whose task it had."""
    import multiprocessing.connection

    processes = []
    busy: dict[Any, Task] = {}

    def assign_next(pipe: Any = None) -> None:
        for task in itertools.islice(tasks, 1):
            if pipe is None:
                context: Any = multiprocessing.get_context("fork" if _may_fork() else "spawn")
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
                answer = pipe.recv()
            except (EOFError, OSError):
                pipe, answer = None, death_report()
            assign_next(pipe)
            yield task, answer
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.join(timeout=2)
            process.kill()


def _may_fork() -> bool:
    """Forking spares a worker the imports, but is safe only on Linux and with no other thread."""
    with suppress(OSError):
        return len(os.listdir("/proc/self/task")) == 1
    return False


def _is_a_worker() -> bool:
    """A pool's worker may have no children, and its siblings keep the other cores busy."""
    import multiprocessing

    return multiprocessing.parent_process() is not None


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
                pipe.send(report(function, pipe.recv()))
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
