"""Recordings, from files and from arrays, as one channel at any rate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from mirost.core.data import Signal
from mirost.core.errors import MirostError

_VERSION = 1  # part of the fingerprint: raise it when the same file comes to give other samples
_PIECE = 1 << 17  # samples decoded at a time


class Audio:
    """A sound file, with its channels mixed down."""

    def __call__(self, path: Path) -> Signal:
        import soundfile

        try:
            with path.open("rb") as file:
                if not file.read(1):
                    raise MirostError(f"{path} is empty; give a sound file.")
            info = soundfile.info(path)
        except OSError as error:
            raise MirostError(f"Cannot read {path}: {error.strerror}; check the path.") from None
        except soundfile.LibsndfileError:
            raise MirostError(f"{path} is not a sound file in a known format.") from None

        def read(rate: int) -> Iterator[np.ndarray]:
            pieces = soundfile.blocks(path, _PIECE, dtype="float32", always_2d=True)
            return _resample(map(_mix_down, pieces), info.samplerate, rate)

        return Signal(read, lambda: _fingerprint(path), duration=info.duration)


def array_signal(audio: np.ndarray, sample_rate: float) -> Signal:
    """Samples, or samples x channels, as a signal."""
    audio = np.asarray(audio, np.float32).reshape(len(audio), -1)

    def read(rate: int) -> Iterator[np.ndarray]:
        pieces = (audio[start : start + _PIECE] for start in range(0, len(audio), _PIECE))
        return _resample(map(_mix_down, pieces), sample_rate, rate)

    return Signal(read, duration=len(audio) / sample_rate)


def _mix_down(piece: np.ndarray) -> np.ndarray:
    return piece @ np.full(piece.shape[1], 1 / piece.shape[1], np.float32)


def _resample(pieces: Iterable[np.ndarray], source: float, target: int) -> Iterator[np.ndarray]:
    if source == target:
        yield from pieces
        return
    import soxr

    stream = soxr.ResampleStream(source, target, 1, quality="MQ")
    yield from map(stream.resample_chunk, pieces)
    yield stream.resample_chunk(np.zeros(0, np.float32), last=True)


def _fingerprint(path: Path) -> str:
    import xxhash

    digest = xxhash.xxh3_128()
    with path.open("rb") as file:
        while data := file.read(1 << 20):
            digest.update(data)
    return f"audio {_VERSION} {digest.hexdigest()}"
