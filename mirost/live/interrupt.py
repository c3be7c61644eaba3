"""Ctrl-C as the end of the input, so that every stage finishes as it does with a file."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

T = TypeVar("T")

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # no system has both of the last two
_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


@contextmanager
def gentle_interrupts() -> Iterator[Callable[[Iterator[T]], Iterator[T]]]:
    """Yield a wrapper for a stream, which a signal ends. No signal breaks into any other work."""
    waiting = stopped = False

    def stop(*_: object) -> None:
        nonlocal waiting, stopped
        stopped = True
        if waiting:
            waiting = False
            raise KeyboardInterrupt

    def until_stopped(items: Iterator[T]) -> Iterator[T]:
        nonlocal waiting
        with suppress(KeyboardInterrupt, StopIteration):
            while not stopped:
                try:
                    waiting = True
                    item = next(items)
                finally:
                    waiting = False
                yield item

    before = {number: signal.signal(number, stop) for number in _SIGNALS}
    try:
        yield until_stopped
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
