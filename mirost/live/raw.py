"""Samples with no header, as they come down a pipe."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import numpy as np

from mirost.errors import MirostError
from mirost.readers.audio.mixing import Mixer

_TYPES = {"s16": ("<i2", 2**15), "s32": ("<i4", 2**31), "f32": ("<f4", 1)}
_FILE = re.compile(rb"(RIFF|RF64).{4}WAVE|FORM.{4}AIF|fLaC|OggS\0|ID3[\2-\4]\0|.{4}ftyp", re.DOTALL)
_LOUDEST = 1e6  # other bytes, read as floats, pass this at once


def decode_raw(chunks: Iterable[bytes], encoding: str, channels: int) -> Iterator[np.ndarray]:
    """Interleaved little-endian samples, cut anywhere, as pieces of one channel."""
    dtype, full_scale = _TYPES[encoding]
    width, held = channels * np.dtype(dtype).itemsize, b""
    mix = Mixer(channels)
    for number, chunk in enumerate(chunks):
        if number == 0 and _FILE.match(chunk):
            raise MirostError(
                "The input has a file's header; send raw samples, as 'arecord -t raw' does, or "
                "use 'mirost transcribe'."
            )
        held += chunk
        whole = len(held) - len(held) % width
        samples, held = np.frombuffer(held[:whole], dtype), held[whole:]
        if encoding == "f32" and not (np.abs(samples) < _LOUDEST).all():
            raise MirostError("The input is not sound in the encoding f32; check --encoding.")
        yield mix(samples.reshape(-1, channels).astype(np.float32) / full_scale)
