"""Keeping every core busy on a stream of blocks, in order and in bounded memory."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
U = TypeVar("U")

MAX_THREADS = 8  # more gain little, and each thread holds blocks in memory

_END: Any = object()
_limiting = threading.Lock()
_at_hand = ContextVar("at_hand", default=1)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread, unless a call that overlaps with this one does so already.

    The limit is the whole process's, so a second call would find it set and restore it wrongly.
    Nor can the last call restore it for all: threadpoolctl heeds only the thread that set it.
    """
    from threadpoolctl import threadpool_limits

    with ExitStack() as stack:
        if _limiting.acquire(blocking=False):
            stack.callback(_limiting.release)
            stack.enter_context(threadpool_limits(1))
        yield


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usable_cores(jobs: int | None) -> int:
    """The cores for one input: the user's `jobs`, or else as many as are of use."""
    return jobs or min(available_cores(), MAX_THREADS)


def ordered_map(function: Callable[[T], U], items: Iterable[T], jobs: int) -> Generator[U]:
    """`map` on `jobs` threads. With one job there is no thread, and no item is read ahead."""
    if jobs == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(jobs)
    running: deque[Future[U]] = deque()
    try:
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def read_ahead(
    items: Iterable[T], depth: int, *, at_first: int = 0, threads: int = 1
) -> Generator[T]:
    """Draw up to `depth` items in a thread of their own before they are asked for.

    It begins with `at_first`, for a taker that is slow to start. The code that makes the items may
    ask `cores_at_hand` for the `threads` that it can spread its work over.
    """
    iterator = iter(items)
    pool = ThreadPoolExecutor(1, initializer=_at_hand.set, initargs=(threads,))
    try:
        running = deque(pool.submit(next, iterator, _END) for _ in range(max(depth, at_first)))
        while (item := running.popleft().result()) is not _END:
            if len(running) < depth:
                running.append(pool.submit(next, iterator, _END))
            yield item
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def granting(cores: int) -> Iterator[None]:
    """Let a stage that takes no number of jobs, such as a writer, work on so many cores."""
    token = _at_hand.set(cores)
    try:
        yield
    finally:
        _at_hand.reset(token)


def cores_at_hand() -> int:
    """How many the caller may keep busy: one, unless `granting` or `read_ahead` gives more."""
    return _at_hand.get()
