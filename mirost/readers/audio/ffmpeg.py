"""MP3, M4A, WMA, video and the rest, through the FFmpeg libraries that come with PyAV."""

from __future__ import annotations

import io
import itertools
import os
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.errors import MirostError
from mirost.readers.audio.arrays import array_recording
from mirost.readers.audio.containers import Extent
from mirost.readers.audio.recording import CUT_SHORT, DAMAGED, Recording, Report, piece_length
from mirost.readers.audio.timeline import JITTER, declared_end, time_of_zero

_RUN_UP = 1.0  # seconds decoded before an excerpt, for the decoder to settle
_LONGEST_GAP = 600.0  # seconds; a longer jump is a new clock, not a silence
_BATCH = 1 << 14  # samples converted at a time


class _Nameless(io.FileIO):
    """Hides the extension, which FFmpeg would trust, and answers a bad seek as it expects."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.name = "input"

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        try:
            return super().seek(offset, whence)
        except OSError:
            return -1


def open_with_ffmpeg(path: Path, name: str, extent: Extent) -> Recording | None:
    """The file's main sound track, or None if FFmpeg cannot decode it."""
    import av

    try:
        with _opened(path) as container:
            if not container.streams.audio:
                if container.streams.video and container.duration:
                    raise MirostError(f"{name} is a video without sound; give one that has some.")
                return None
            stream = container.streams.best("audio") or container.streams.audio[0]
            if not stream.codec_context:
                return None
            packets = container.demux(stream)
            packet, faults = next(packets), list[str]()
            # Headers can be wrong about the rate and the channels, so ask the first frame.
            frame = next(_frames(itertools.chain([packet], packets), faults.append), None)
            if frame is None:
                rate, channels = stream.codec_context.rate, stream.codec_context.channels
                intact = rate and channels and not faults
                return _empty(name, rate, channels) if intact else None
            track, rate, layout = stream.index, frame.sample_rate, frame.layout
            zero, end = time_of_zero(stream, packet, frame), declared_end(stream, packet, frame)
            exact = container.format.name == "flac"  # every frame has its sample's number
            duration = container.duration and container.duration / av.time_base
    except av.FFmpegError:
        return None

    def frames_from(seconds: float, report: Report) -> Iterator[Any]:
        # Chained Ogg streams each start their clock anew, so a seek could land in any of them.
        if seconds > _RUN_UP and not extent.several_streams:
            with _opened(path) as container, suppress(av.FFmpegError):
                stream = container.streams[track]
                container.seek(int((zero + seconds - _RUN_UP) / stream.time_base), stream=stream)
                frames = _frames(container.demux(stream), report, settled=zero + seconds)
                frame = next(frames, None)
                if frame and frame.time is not None and frame.time - zero <= seconds:
                    yield from itertools.chain([frame], frames)
                    return
        with _opened(path) as container:
            yield from _frames(container.demux(container.streams[track]), report)

    def decode(first: int, report: Report) -> Generator[np.ndarray]:
        position = first
        frames = frames_from(first / rate, report)
        for start, piece in _convert(frames, zero, rate, layout, 0.5 / rate if exact else JITTER):
            if exact and position < start:
                report(DAMAGED)
            while position < start:
                silence = min(start - position, piece_length(piece.shape[1]))
                yield np.zeros((silence, piece.shape[1]), np.float32)
                position += silence
            if len(piece := piece[position - start :]):
                yield piece
                position += len(piece)
        if end and zero + position / rate < end - 2 * JITTER:
            report(CUT_SHORT)

    return Recording(name, rate, layout.nb_channels, duration, decode)


def _empty(name: str, rate: int, channels: int) -> Recording:
    """A track so short that the codec's delay swallows it."""
    return replace(array_recording([], rate), name=name, channels=channels)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import av

    # With no protocol allowed, a playlist cannot make FFmpeg open other files or addresses.
    options = {"protocol_whitelist": "none"}
    # Before version 19, PyAV must be told not to fail on tags that are not UTF-8.
    lenient: Any = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
    with _Nameless(path) as file:
        # Bare AAC has too faint a signature for FFmpeg to be sure of a short file.
        kind = "aac" if file.read(2) in (b"\xff\xf1", b"\xff\xf9") else None
        file.seek(0)
        with av.open(file, "r", kind, container_options=options, **lenient) as container:
            yield container


def _frames(packets: Iterator[Any], report: Report, settled: float = -np.inf) -> Iterator[Any]:
    """Every frame that can be decoded. Just after a seek, until `settled`, failures are normal."""
    import av

    failed = False
    try:
        for packet in packets:
            try:
                for frame in packet.decode():
                    frame.opaque, failed = failed or None, False  # marks the frame after a hole
                    yield frame
            except av.FFmpegError:
                failed = True
                if packet.pts is None or packet.pts * packet.time_base >= settled:
                    report(DAMAGED)
    except av.FFmpegError:
        report(DAMAGED)


def _convert(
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
            gap = 0.0
        # Streams that were joined may change their rate and channels midway.
        before, kind = kind, (frame.sample_rate, frame.format.name, frame.layout.name)
        if gap or kind != before:
            yield from drain(None)
            converter = av.AudioResampler("flt", layout, rate, _BATCH)
            now += gap
            position = round(now * rate)
        now += frame.samples / frame.sample_rate
        frame.pts = None
        yield from drain(frame)
    yield from drain(None)
