"""The columns of a table of notes: what each holds, and what it may not."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mirost.errors import MirostError

Columns = Mapping[str, np.ndarray]


def as_column(name: str, values: Any, length: int) -> np.ndarray:
    """An array with an entry for each note. A single number or name stands for all of them."""
    try:
        column = _convert(name, values)
    except (TypeError, ValueError):
        raise MirostError(
            f"The column '{name}' cannot be {values!r:.40}; give one plain value for each note."
        ) from None
    if column.shape not in ((), (length,)):
        raise MirostError(
            f"The column '{name}' has the shape {column.shape}, but must have one value for each "
            f"of the {length} notes."
        )
    return np.broadcast_to(column, length)


def as_pairs(subject: str, values: Any) -> np.ndarray:
    """Rows of two numbers, as in a bend or the pedal. None has no rows."""
    try:
        pairs = np.array(() if values is None else values, float)
        if pairs.size == 0 or pairs.shape[-1:] == (2,):
            return pairs.reshape(-1, 2)
    except (TypeError, ValueError):
        pass
    raise MirostError(f"{subject} cannot be {values!r:.40}; give pairs of numbers.")


def _convert(name: str, values: Any) -> np.ndarray:
    if name == "bend":
        return np.fromiter((as_pairs("A bend", one) for one in values), object)
    if name in ("part", "lyric"):  # objects, so that a longer name can be put in
        names = np.asarray(values, object)
        if set(map(type, names.flat)) <= {str}:  # as after every mask, so this must be quick
            return names
        return np.asarray(np.frompyfunc(_name, 1, 1)(names), object)
    if name in ("midi", "velocity"):
        with np.errstate(invalid="ignore"):  # NaN lands far out of range, where `check` finds it
            return np.rint(np.asarray(values, float)).astype(int)
    return np.asarray(values, float if name in ("onset", "offset") else None)


def _name(value: object) -> str:
    return "" if value is None or value != value else str(value)  # pandas marks gaps with NaN


def blank(name: str, like: np.ndarray, length: int) -> np.ndarray:
    """What notes that lack a column get in it, when they join notes that have it."""
    nothing = None if name == "bend" else "" if like.dtype.kind in "OU" else np.nan
    return as_column(name, [nothing] * length, length)


def first_fault(columns: Columns) -> tuple[int, str] | None:
    """The row of a note that no stage may give and no writer take, and what is wrong with it."""
    onset, offset, midi = columns["onset"], columns["offset"], columns["midi"]
    sound: dict[str, Any] = {
        "has a time that is not a finite number": np.isfinite(onset) & np.isfinite(offset),
        "ends before it starts": offset >= onset,
        "has a pitch that is not a MIDI number from 0 to 127": (midi >= 0) & (midi <= 127),
        "has a velocity that is not a number from 0 up": columns["velocity"] >= 0,
        "has a bend that is not finite": [np.isfinite(c).all() for c in columns.get("bend", ())],
    }
    return next(
        ((int(np.argmin(ok)), fault) for fault, ok in sound.items() if not np.all(ok)), None
    )


def same(one: Any, other: Any) -> bool:
    """Whether two columns, or anything else that notes carry, are equal."""
    if not isinstance(one, np.ndarray) or not isinstance(other, np.ndarray):
        return type(one) is type(other) and bool(one == other)
    if object in (one.dtype, other.dtype):
        return len(one) == len(other) and all(map(np.array_equal, one, other))
    return np.array_equal(one, other, equal_nan=one.dtype.kind == other.dtype.kind == "f")
