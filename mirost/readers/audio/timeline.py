"""Where a compressed track's sound really begins, goes on and ends, by FFmpeg's timestamps."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

JITTER = 0.1  # seconds by which timestamps may stray before that means something

_LONGEST_GAP = 600.0  # seconds; a longer jump is a new clock, not a silence
_BATCH = 1 << 14  # samples converted at a time

# The samples by which each codec's usual encoders delay the sound.
_DELAYS = {"mp3": 1105, "mp2": 481, "aac": 1024, "ac3": 256, "eac3": 256}
# The containers whose length FFmpeg reads from a header, rather than guesses from the bit rate.
_EXACT = {"mov", "flac", "wv", "ape", "tta"}


def time_of_zero(stream: Any, packet: Any, frame: Any) -> float:
    """The timestamp, in seconds, where the recording begins, given its first packet and frame."""
    codec, start = stream.codec_context.codec.canonical_name, frame.time or 0.0
    if codec in ("wmav1", "wmav2"):
        # FFmpeg's decoder drops the delay of Microsoft's encoder, a frame more than its own has.
        if stream.container.metadata.get("encoder", "").startswith("Lavf"):
            start -= frame.samples / frame.sample_rate
    elif not _skips_delay(stream, packet, frame):
        start += _DELAYS.get(codec, 0) / frame.sample_rate
    pictures = [one for one in stream.container.streams.video if one.start_time is not None]
    moving = [one for one in pictures if not one.disposition & one.disposition.attached_pic]
    shown = min((float(one.start_time * one.time_base) for one in moving), default=start)
    return shown if shown < start - JITTER else start


def declared_end(stream: Any, packet: Any, frame: Any) -> float | None:
    """The timestamp, in seconds, that the file promises its sound will reach."""
    container = stream.container
    kind = container.format.name.partition(",")[0]
    if stream.duration and (
        kind in _EXACT or (kind == "mp3" and _skips_delay(stream, packet, frame))
    ):
        return float(((stream.start_time or 0) + stream.duration) * stream.time_base)
    if kind == "matroska":
        if clock := re.fullmatch(r"(\d+):(\d+):(\d+\.?\d*)", stream.metadata.get("DURATION", "")):
            return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
        if len(container.streams) == 1 and container.duration:
            return container.duration / 1e6
    return None


def place(
    frames: Iterator[Any], zero: float, rate: int, layout: Any, jitter: float
) -> Iterator[tuple[int, np.ndarray]]:
    """Pieces of float32 samples x channels, each with the number of its first sample.

    Frames follow on from each other, unless their timestamps show a gap of more than `jitter`.
    """
    import av

    converter: Any = None
    kind: tuple[int, str, str] | None = None
    position = 0
    now = shift = 0.0  # the time that has been reached, and how far the file's clock is from it

    def drain(frame: Any) -> Iterator[tuple[int, np.ndarray]]:
        nonlocal position
        batches: list[Any] = converter.resample(frame) if converter else []
        for batch in batches:
            yield position, batch.to_ndarray().reshape(batch.samples, -1)
            position += batch.samples

    for frame in frames:
        gap = 0.0 if frame.time is None else frame.time - zero - shift - now
        if converter and not -jitter < gap < _LONGEST_GAP:
            shift, gap = shift + gap, 0.0
        elif converter and gap < (0 if frame.opaque else jitter):
            # After a change of rate, the file's clock may go on at the old pace.
            shift, gap = shift + gap * (frame.sample_rate != rate), 0.0
        # Streams that were joined may change their rate and channels midway.
        before, kind = kind, (frame.sample_rate, frame.format.name, frame.layout.name)
        if gap or kind != before:
            yield from drain(None)
            # FFmpeg would let channels cancel on the way to one, so that is left to the caller.
            wanted = layout if layout.nb_channels > 1 else frame.layout
            converter = av.AudioResampler("flt", wanted, rate, _BATCH)
            now += gap
            position = round(now * rate)
        now += frame.samples / frame.sample_rate
        frame.pts = None
        yield from drain(frame)
    yield from drain(None)


def _skips_delay(stream: Any, packet: Any, frame: Any) -> bool:
    """Whether the file declares its encoder's delay, which FFmpeg has then left out."""
    return packet.pts is not None and (frame.time or 0.0) > packet.pts * stream.time_base + 1e-4
