"""Advice from a stage to the person at the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

A_BAND = "This sounds like a band; --recipe song gives its voice, bass and drums as parts."

_listeners: dict[int, list[str]] = {}


def hint(text: str) -> None:
    """Offer one line of advice, such as a recipe that would suit the input better.

    The commands print each hint once on standard error, after their results.
    Unlike a warning, a hint never disturbs a program that calls mirost.
    """
    line = " ".join(text.split())
    for heard in list(_listeners.values()):
        if line not in heard:
            heard.append(line)


@contextmanager
def gather_hints() -> Iterator[list[str]]:
    """Yield a list that gets the hints which any thread offers meanwhile."""
    heard: list[str] = []
    _listeners[id(heard)] = heard
    try:
        yield heard
    finally:
        del _listeners[id(heard)]
