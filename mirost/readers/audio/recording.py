"""A recording at its own rate and with all its channels, whatever decodes it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from mirost.errors import MirostError, MirostWarning

MIN_RATE, MAX_RATE, MAX_CHANNELS = 1000, 3_072_000, 256

CUT_SHORT = "is cut short; only what it holds is used"
DAMAGED = "is damaged or cut short; only what can be decoded is used"

Report = Callable[[str], None]

_SILENT = 1e-4  # -80 dB, which the dither of 16 bits stays below
_MAX_ENERGY = 1e30  # of a piece: above floats on the scale of 32-bit integers, below overflow


@dataclass(frozen=True, eq=False)
class Recording:
    """``rate`` is in Hz, and ``duration`` an estimate in seconds.

    ``decode(first, report)`` yields float32 samples x channels from the sample `first` on, and
    reports each fault that it works round. ``digest()`` stands for the content, and ``decoder``
    names the library that decodes it, with its version.
    """

    name: str
    rate: float
    channels: int
    duration: float | None
    decode: Callable[[int, Report], Generator[np.ndarray]]
    digest: Callable[[], str] | None = None
    decoder: str = ""
    faults: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_format(self.name, self.rate, self.channels)

    def read(self, start: float = 0.0, end: float | None = None) -> Iterator[np.ndarray]:
        """Yield pieces of float32 samples x channels, between two times in seconds."""
        first = position = round(start * self.rate)
        last = None if end is None else max(round(end * self.rate), first + 1)
        with closing(self.decode(first, self.report)) as pieces:
            for piece in pieces:
                if last is not None:
                    piece = piece[: last - position]
                self._refuse_nan(piece, position)
                position += len(piece)
                yield piece
                if position == last:
                    return
        if first and position == first:
            raise MirostError(f"{self.name} ends before {start:g} s; give an earlier start.")

    def report(self, fault: str) -> None:
        """Warn of the first fault only."""
        if not self.faults:
            self.faults.append(fault)
            warnings.warn(f"{self.name} {fault}.", MirostWarning, stacklevel=2)

    def _refuse_nan(self, piece: np.ndarray, position: int) -> None:
        with np.errstate(all="ignore"):
            if np.vdot(piece, piece) < _MAX_ENERGY:
                return
            worst = int(np.abs(piece).argmax())  # the first NaN, if there is one
        value, seconds = piece.flat[worst], (position + worst // self.channels) / self.rate
        raise MirostError(
            f"{self.name} has a sample that is {'NaN' if np.isnan(value) else f'{value:g}'} at "
            f"{seconds:.3f} s; replace such samples, or export it again."
        )


def check_format(name: str, rate: float, channels: int) -> None:
    """Refuse a rate or a number of channels that is past the limits."""
    if not MIN_RATE <= rate <= MAX_RATE:
        raise MirostError(
            f"{name} has a sample rate of {rate:,} Hz; the limits are {MIN_RATE:,} and "
            f"{MAX_RATE:,} Hz."
        )
    if not 1 <= channels <= MAX_CHANNELS:
        raise MirostError(f"{name} has {channels:,} channels; the limit is {MAX_CHANNELS}.")


def is_audible(samples: np.ndarray) -> bool:
    """Whether there is more than silence, at the usual gain."""
    return bool(np.abs(samples).max(initial=0) > _SILENT)


def piece_length(channels: int) -> int:
    """The samples of each channel that are handled at a time: six seconds of CD stereo."""
    return max((1 << 19) // channels, 1 << 14)
