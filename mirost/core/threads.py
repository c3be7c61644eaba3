"""Keeping every core busy on a stream of blocks, in order and in bounded memory."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
U = TypeVar("U")

_END: Any = object()


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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


def read_ahead(items: Iterable[T], depth: int) -> Generator[T]:
    """Draw up to `depth` items in a thread of their own before they are asked for."""
    iterator = iter(items)
    pool = ThreadPoolExecutor(1)
    try:
        running = deque(pool.submit(next, iterator, _END) for _ in range(depth))
        while (item := running.popleft().result()) is not _END:
            running.append(pool.submit(next, iterator, _END))
            yield item
    finally:
        pool.shutdown(cancel_futures=True)
