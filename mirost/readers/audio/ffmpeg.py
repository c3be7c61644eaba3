"""MP3, M4A, WMA, video and the rest, through the FFmpeg libraries that come with PyAV."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from mirost.errors import MirostError
from mirost.readers.audio.arrays import array_recording
from mirost.readers.audio.containers import Extent
from mirost.readers.audio.mono import fit_channels
from mirost.readers.audio.recording import CUT_SHORT, DAMAGED, Recording, Report, piece_length
from mirost.readers.audio.section import Section
from mirost.readers.audio.timeline import JITTER, declared_end, place, time_of_zero
from mirost.readers.audio.tracks import choose_track

_RUN_UP = 1.0  # seconds decoded before an excerpt, for the decoder to settle
# FFmpeg times bare AAC as if it kept its first rate, and a broadcast's clock may start anew.
_UNSURE_CLOCKS = ("aac", "mpegts", "mpeg")


def open_with_ffmpeg(
    section: Section, name: str, extent: Extent, track: int | None = None
) -> Recording | None:
    """A sound track, by default the file's main one, or None if FFmpeg cannot decode it."""
    import av

    try:
        with _opened(section) as container:
            if not container.streams.audio:
                if container.streams.video and container.duration:
                    raise MirostError(f"{name} is a video without sound; give one that has some.")
                return None
            stream = choose_track(container.streams, name, track)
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
            index, rate, layout = stream.index, frame.sample_rate, frame.layout
            zero, end = time_of_zero(stream, packet, frame), declared_end(stream, packet, frame)
            exact = container.format.name == "flac"  # every frame has its sample's number
            seekable = container.format.name not in _UNSURE_CLOCKS and not extent.several_streams
            duration = container.duration and container.duration / av.time_base
    except av.FFmpegError:
        return None

    def frames_from(seconds: float, report: Report) -> Iterator[Any]:
        if seconds > _RUN_UP and seekable:
            with _opened(section) as container, suppress(av.FFmpegError):
                stream = container.streams[index]
                container.seek(int((zero + seconds - _RUN_UP) / stream.time_base), stream=stream)
                frames = _frames(container.demux(stream), report, settled=zero + seconds)
                frame = next(frames, None)
                timed = frame and frame.time is not None and frame.sample_rate == rate
                if frame and timed and frame.time - zero <= seconds:
                    yield from itertools.chain([frame], frames)
                    return
        with _opened(section) as container:
            yield from _frames(container.demux(container.streams[index]), report)

    def pieces(first: int, report: Report) -> Generator[np.ndarray]:
        position = first
        frames = frames_from(first / rate, report)
        for start, piece in place(frames, zero, rate, layout, 0.5 / rate if exact else JITTER):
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

    def decode(first: int, report: Report) -> Generator[np.ndarray]:
        with closing(pieces(first, report)) as decoded:
            yield from fit_channels(decoded, layout.nb_channels)

    libraries = f"PyAV {av.__version__} {av.library_versions}"
    return Recording(name, rate, layout.nb_channels, duration, decode, decoder=libraries)


def _empty(name: str, rate: int, channels: int) -> Recording:
    """A track so short that the codec's delay swallows it."""
    return replace(array_recording([], rate), name=name, channels=channels)


@contextmanager
def _opened(section: Section) -> Iterator[Any]:
    import av

    # With no protocol allowed, a playlist cannot make FFmpeg open other files or addresses.
    options = {"protocol_whitelist": "none"}
    # Before version 19, PyAV must be told not to fail on tags that are not UTF-8.
    lenient: Any = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
    with section.open() as file:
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
