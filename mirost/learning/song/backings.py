"""What a singer sings over: real instrumentals, and General MIDI bands without bass and drums."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
import soxr
from scipy import fft

from mirost.errors import MirostWarning
from mirost.frontends.song import Song
from mirost.learning.synthesis.melodies import Harmony
from mirost.learning.synthesis.scores import Part
from mirost.learning.synthesis.soundfonts import rendered
from mirost.notes import Note, hz_to_midi

RATE = Song.rate

_SECONDS = 36  # of each arrangement
_BASSES, _VOICES, _STRINGS = range(32, 40), (52, 53, 54, 85, 91), 48
_DRUM_CHANNEL = 9


class Band(NamedTuple):
    """The sound of all but bass and drums, with their notes and the sixteenth notes' times."""

    audio: np.ndarray
    bass: Part
    drums: Part
    pulse: np.ndarray

    def passage(self, rng: np.random.Generator, count: int, semitones: float) -> Band:
        """`count` samples from anywhere, played faster or slower by so many semitones."""
        speed = 2 ** (semitones / 12)
        first = int(rng.integers(max(1, len(self.audio) - round(count * speed))))
        audio = _at_speed(self.audio[first:], RATE * speed, count)

        def moved(part: Part, shift: int) -> Part:
            times = (np.reshape([note[:2] for note in part], (-1, 2)) - first / RATE) / speed
            return [
                Note(onset, offset, note.midi + shift, note.velocity)
                for note, (onset, offset) in zip(part, times.tolist(), strict=True)
                if -1.5 < onset < count / RATE
            ]

        pulse = (self.pulse - first / RATE) / speed
        bass, drums = moved(self.bass, round(semitones)), moved(self.drums, 0)
        return Band(audio, bass, drums, pulse[pulse > -1.5])


def recorded(rng: np.random.Generator, path: Path, count: int, semitones: float) -> np.ndarray:
    """`count` samples from anywhere in a recording, faster or slower by so many semitones."""
    with soundfile.SoundFile(path) as file:
        rate = file.samplerate * 2 ** (semitones / 12)
        needed = round(count / RATE * rate)
        file.seek(int(rng.integers(max(1, file.frames - needed))))
        sides = file.read(needed, "float32", always_2d=True)
    left = np.float32(rng.random())
    return _at_speed(left * sides[:, 0] + (1 - left) * sides[:, -1], rate, count)


def _at_speed(audio: np.ndarray, rate: float, count: int) -> np.ndarray:
    audio = soxr.resample(audio[: round(count / RATE * rate)], rate, RATE, "MQ")[:count]
    return np.pad(audio, (0, count - len(audio)))


def harmony_of(audio: np.ndarray, rate: int, tuning: float) -> Harmony:
    """The pitch classes that sound in the whole, and above all those that sound at a time."""
    size = rate // 2
    frames = audio[: len(audio) // size * size].reshape(-1, size)
    hertz = np.arange(50, 900) * 2
    power = np.abs(fft.rfft(frames * np.hanning(size).astype(np.float32))[:, 50:900]) ** 1.5
    classes = np.rint(hz_to_midi(hertz) - tuning) % 12
    chroma = power @ (classes[:, None] == np.arange(12)) + 1e-9
    chroma /= chroma.max(axis=1, keepdims=True)
    fit = (chroma + 0.15) * chroma.mean(axis=0) ** 1.3
    return lambda time: fit[int(np.clip(2 * time, 0, len(fit) - 1))]


def render_bands(paths: Sequence[Path], font: Path) -> Iterator[Band]:
    """A passage from the middle of each General MIDI file."""
    taken = []
    for path in paths:
        try:
            taken.append(_arrangement(path))
        except (OSError, EOFError, ValueError, IndexError, mido.KeySignatureError) as error:
            warnings.warn(f"The band {path} is left out: {error}", MirostWarning, stacklevel=2)
    track, now = [], 0
    for number, (messages, *_) in enumerate(taken):
        for seconds, message in messages:
            step = round((number * (_SECONDS + 1) + seconds) * 1000) - now
            track.append(message.copy(time=step))
            now += step
    with rendered(font, track, RATE) as audio:
        for _, bass, drums, pulse in taken:
            sound = audio.read((_SECONDS + 1) * RATE, "float32")[: _SECONDS * RATE].mean(axis=1)
            if len(sound) and sound.std() > 1e-3:
                yield Band(sound, bass, drums, pulse)


def _arrangement(path: Path) -> tuple[list[tuple[float, mido.Message]], Part, Part, np.ndarray]:
    file = mido.MidiFile(path, clip=True)
    messages = list(file)
    times = np.cumsum([message.time for message in messages])
    ticks = np.cumsum([message.time for message in file.merged_track])
    times -= max(0, min(times[-1] - _SECONDS - 3, times[-1] / 3))
    pulse = np.interp(np.arange(0, ticks[-1], file.ticks_per_beat / 4), ticks, times)
    timed = [
        (max(0.0, time), message)
        for time, message in zip(times.tolist(), messages, strict=True)
        if hasattr(message, "channel") and not message.is_meta
        if time < _SECONDS and (time >= 0 or message.type in ("program_change", "control_change"))
    ]
    parts = _parts(timed)
    programs = {m.channel: m.program for _, m in timed if m.type == "program_change"}
    drums = parts.pop(_DRUM_CHANNEL, [])
    low = {
        channel
        for channel, part in parts.items()
        if np.median([note.midi for note in part])
        < (55 if programs.get(channel) in _BASSES else 39)
    }
    bass = max((parts[channel] for channel in low), key=len, default=[])
    kept = [(0.0, message) for channel in range(16) for message in _reset(channel)]
    for time, message in timed:
        if message.type == "program_change" and message.program in _VOICES:
            message = message.copy(program=_STRINGS)
        if message.channel not in {*low, _DRUM_CHANNEL}:
            kept.append((time, message))
    kept += [(_SECONDS + 0.5, message) for channel in range(16) for message in _reset(channel)]
    return kept, bass, drums, np.r_[pulse, pulse[-1] + np.arange(1, 400) / 8]


def _parts(timed: list[tuple[float, mido.Message]]) -> dict[int, Part]:
    parts: dict[int, Part] = defaultdict(list)
    held: dict[tuple[int, int], Note] = {}
    for time, message in timed:
        if message.type in ("note_on", "note_off"):
            if note := held.pop((message.channel, message.note), None):
                parts[message.channel].append(note._replace(offset=max(time, note.onset + 0.05)))
            if message.type == "note_on" and message.velocity:
                held[message.channel, message.note] = Note(time, 0, message.note, message.velocity)
    return {channel: sorted(part) for channel, part in parts.items()}


def _reset(channel: int) -> list[mido.Message]:
    settings = ((120, 0), (121, 0), (7, 100), (0, 0))  # silence, defaults, volume, bank
    return [
        *(mido.Message("control_change", channel=channel, control=c, value=v) for c, v in settings),
        mido.Message("program_change", channel=channel, program=0),
    ]
