"""Naming a promise, and the promises that several kinds of stage make."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

_TOLERANCE = 1e-3  # of an array's largest value; float32 sums depend on the size of a block


class BrokenPromise(Exception):
    """Its message completes the sentence "The stage must ..."."""


class _Unmet(Exception):
    pass


@contextmanager
def promise(words: str) -> Iterator[None]:
    """Whatever goes wrong within breaks this promise."""
    try:
        yield
    except BrokenPromise:
        raise
    except _Unmet as unmet:
        raise BrokenPromise(f"{words}, but {unmet}.") from None
    except Exception as error:
        raise BrokenPromise(f"{words}, but raised {type(error).__name__}: {error}") from error


def expect(condition: Any, otherwise: str) -> None:
    """Break the promise in force, saying what happened instead."""
    if not condition:
        raise _Unmet(otherwise)


def expect_type(found: Any, wanted: type) -> None:
    """Break the promise in force if the type is wrong."""
    expect(isinstance(found, wanted), f"gave a {type(found).__name__}")


def expect_shape(found: Any, shape: tuple[int, ...]) -> None:
    """Break the promise in force, unless this is an array of real numbers in that shape."""
    expect_type(found, np.ndarray)
    expect(found.shape == shape, f"gave the shape {found.shape} instead of {shape}")
    expect(found.dtype.kind in "biuf", f"gave numbers of the type {found.dtype}")


def expect_finite(values: np.ndarray) -> None:
    """Break the promise in force at a NaN or an infinity."""
    expect(np.isfinite(values).all(), "gave NaN or infinity")


def call_twice(words: str, call: Callable[..., Any], *arguments: Any) -> Any:
    """The result of a call that makes the promise `words`, and has no side effects."""
    given = copy.deepcopy(arguments)
    with promise(words):
        result = call(*given)
    with promise("leave its input as it is"):
        expect(same(given, arguments), "changed it")
    with promise("give the same result each time"):
        # A copy, or a stage that reuses one buffer would always agree with itself.
        result = copy.deepcopy(result)
        expect(same(result, call(*given)), "a second call gave another")
    return result


def check_blocks(call: Callable[[Any], Any], parts: Sequence[Any], wanted: Sequence[Any]) -> None:
    """Parts of an input must give the parts of its result, in any order and from any thread."""
    with promise("give a sample the same result in whichever block it comes"):
        found = [copy.deepcopy(call(part)) for part in reversed(parts)][::-1]
        expect(same(found, wanted), "smaller blocks gave another")
    with promise("keep no state, since threads call it at once"), ThreadPoolExecutor(4) as pool:
        found = list(pool.map(call, [*parts] * 3))
        expect(same(found, [*wanted] * 3), "calls disturbed each other's results")


def same(one: Any, other: Any) -> bool:
    """Equal, up to rounding, at any depth."""
    if isinstance(one, np.ndarray | np.floating | float):
        one, other = np.asarray(one), np.asarray(other)
        if one.dtype == object:
            return one.shape == other.shape and all(map(same, one.flat, other.flat))
        if one.shape != other.shape or one.dtype.kind not in "fc":
            return np.array_equal(one, other)
        margin = _TOLERANCE * np.abs(one[np.isfinite(one)]).max(initial=0)
        return np.allclose(one, other, rtol=0, atol=margin, equal_nan=True)
    if isinstance(one, Mapping):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(same, one, other))
    if hasattr(one, "__dict__") and not callable(one):
        return type(one) is type(other) and same(vars(one), vars(other))
    return bool(one == other)
