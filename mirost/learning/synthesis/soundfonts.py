"""Single notes rendered from General MIDI soundfonts by fluidsynth."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import mido
import soundfile

from mirost.errors import MirostError
from mirost.learning.synthesis.instruments import Instrument, prepare_sample

_RATE = 32_000
GAP = 1.0  # seconds of silence after each note


class _Section(NamedTuple):
    family: str
    programs: tuple[int, ...]  # General MIDI, counted from 0
    keys: range
    velocities: tuple[int, ...] = (55, 105)
    seconds: float = 3.0


_SECTIONS = (
    _Section("piano", (0, 1), range(21, 109, 2), (30, 60, 90, 120), 5.0),
    _Section("keys", (2, 3, 4, 5, 6, 7), range(29, 100, 4)),
    _Section("keys", (8, 11, 12, 46, 107), range(45, 100, 4)),
    _Section("keys", (45,), range(36, 88, 4)),
    _Section("bars", (9, 10, 13), range(60, 109, 4), (90,), 2.0),
    _Section("bars", (14, 108, 114), range(52, 85, 4), (90,), 2.0),
    _Section("guitar", (24, 25, 26, 27), range(39, 88, 2), seconds=4.0),
    _Section("guitar", (28, 29, 30, 105), range(40, 86, 4)),
    _Section("bass", (32, 33, 34, 35, 36, 37, 38, 39), range(25, 62, 3)),
    _Section("bowed", (40, 110), range(55, 98, 3)),
    _Section("bowed", (41,), range(48, 86, 3)),
    _Section("bowed", (42,), range(36, 78, 3)),
    _Section("bowed", (43,), range(28, 60, 3)),
    _Section("bowed", (48,), range(34, 94, 4)),
    _Section("wind", (56, 59, 64, 68, 69), range(54, 88, 3)),
    _Section("wind", (57, 60, 66, 67, 70), range(35, 75, 3)),
    _Section("wind", (58,), range(28, 60, 3)),
    _Section("wind", (65, 71), range(49, 88, 3)),
    _Section("wind", (72, 73, 74, 75, 77, 78, 79, 22), range(60, 98, 4), (90,)),
    _Section("organ", (16, 17, 19, 20, 21, 23, 80, 81), range(32, 96, 4), (90,)),
    _Section("synth", (18, 50, 61, 62, 63, 82, 83, 84, 87, 89, 90), range(36, 92, 5), (90,)),
    _Section("voice", (52, 53, 54), range(42, 84, 3), (90,)),
    _Section("drums", (0, 16, 32), range(35, 60), (100,), 1.0),
)


def load_soundfont(path: Path) -> Iterator[Instrument]:
    """Yield an instrument for each useful program of the soundfont."""
    played = [(section, program) for section in _SECTIONS for program in section.programs]
    with rendered(path, _score(played), _RATE) as audio:
        for section, program in played:
            samples = []
            for key in section.keys:
                for velocity in section.velocities:
                    note = audio.read(round((section.seconds + GAP) * _RATE), "float32")
                    held = note[: round(section.seconds * _RATE)].mean(axis=1)
                    midi = None if section.family == "drums" else key
                    samples.append(prepare_sample(held, _RATE, midi, velocity / 127))
            kept = [sample for sample in samples if sample]
            if len(kept) > 0.6 * len(samples):
                yield Instrument(f"{path.stem}/{program}", section.family, kept)


@contextmanager
def rendered(path: Path, track: list[mido.Message], rate: int) -> Iterator[soundfile.SoundFile]:
    """The dry sound of messages whose times are steps in milliseconds."""
    if not shutil.which("fluidsynth"):
        raise MirostError(f"Rendering {path} needs the fluidsynth program; install it first.")
    with tempfile.TemporaryDirectory() as folder:
        score, recording = Path(folder, "notes.mid"), Path(folder, "notes.wav")
        # At the default tempo, 500 ticks a beat make a tick one millisecond.
        mido.MidiFile(tracks=[mido.MidiTrack(track)], ticks_per_beat=500).save(score)
        dry = ["-niq", "-R0", "-C0", "-g0.6", f"-r{rate}", "-Ofloat", f"-F{recording}"]
        run = subprocess.run(["fluidsynth", *dry, path.resolve(), score], capture_output=True)
        if run.returncode or not recording.exists():
            raise MirostError(f"fluidsynth could not render {path}; give an .sf2 or .sf3 file.")
        with soundfile.SoundFile(recording) as audio:
            yield audio


def single_note(channel: int, key: int, velocity: int, seconds: float) -> list[mido.Message]:
    """A note that is cut off after so long, and then `GAP` seconds of silence."""
    half = round(GAP * 500)
    held = round(seconds * 1000) + half
    return [
        mido.Message("note_on", channel=channel, note=key, velocity=velocity),
        mido.Message("control_change", channel=channel, control=120, time=held),
        mido.Message("note_off", channel=channel, note=key, time=half),
    ]


def _score(played: list[tuple[_Section, int]]) -> list[mido.Message]:
    track = []
    for section, program in played:
        channel = 9 if section.family == "drums" else 0
        track.append(mido.Message("program_change", channel=channel, program=program))
        for key in section.keys:
            for velocity in section.velocities:
                track += single_note(channel, key, velocity, section.seconds)
    return track
