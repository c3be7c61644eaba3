"""What a transcriber makes of a performance: imitated quickly, or rendered and really heard."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile

from mirost.core.data import Signal, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.errors import MirostError
from mirost.frontends.pitch import Pitch
from mirost.learning.beats.corpus import DRUM_CHANNEL, Piece
from mirost.learning.beats.playing import Rng, wander
from mirost.plugins import load_plugins
from mirost.refiners.beats.attacks import BANDS, NO_ATTACKS, find_attacks, pick_peaks
from mirost.refiners.beats.events import DRUM_OF_KEY

CLIP = 26  # seconds of each rendered performance

_STEP = Pitch.hop / Pitch.rate
# How much flux each kind of drum causes in each band.
_DRUM_FLUX = np.array(
    [[5, 3, 1.2, 1, 1, 0.7], [0.8, 3, 3, 3, 4, 4], [0, 0, 0.2, 0.5, 1.5, 3], [1, 2, 2, 2, 2, 2]]
)
_BAND_PITCH = np.array([38, 54, 70, 87, 102, 114])


class Heard(NamedTuple):
    """The arguments of `Events.gather`, and the true beats."""

    notes: np.ndarray
    drums: np.ndarray
    attacks: np.ndarray
    beats: np.ndarray


def as_played(piece: Piece) -> Heard:
    """The notes themselves, as in a MIDI file."""
    drum = piece.notes[:, 4] == DRUM_CHANNEL
    return Heard(piece.notes[~drum, :4], piece.notes[drum, :4], NO_ATTACKS, piece.beats)


def imitate(rng: Rng, piece: Piece, difficulty: float) -> Heard:
    """Miss notes and invent others, the more the greater `difficulty`, and make up the flux."""
    notes, drums, _, beats = as_played(piece)
    attacks = _attacks(rng, notes, drums, difficulty)
    return Heard(mishear(rng, notes, difficulty), mishear(rng, drums, 0.3), attacks, beats)


def mishear(rng: Rng, notes: np.ndarray, difficulty: float) -> np.ndarray:
    """A transcriber's errors, at a random rate up to `difficulty`."""
    if len(notes) < 2:
        return notes
    rate = difficulty * rng.uniform(0.2, 1)
    ghosts = notes[rng.random(len(notes)) < 0.3 * rate]
    ghosts[:, 2] += rng.choice([12, 12, -12, 19, 7, 2, -1, 0, 0], len(ghosts))
    ghosts[:, 0] += rng.exponential(0.25, len(ghosts)) * (rng.random(len(ghosts)) < rate + 0.2)
    ghosts[:, 1] = ghosts[:, 0] + rng.exponential(0.2, len(ghosts))
    ghosts[:, 3] *= 0.75
    faint = (notes[:, 3].mean() - notes[:, 3]) / 25 + 0.5 * wander(rng, notes[:, 0], 3)
    notes = np.vstack(
        [notes[rng.random(len(notes)) > (0.7 * rate * np.exp(faint)).clip(max=0.9)], ghosts]
    )
    size = len(notes)
    length = (notes[:, 1] - notes[:, 0]).clip(0.06) * np.exp(rng.normal(0, 0.15 + 0.7 * rate, size))
    notes[:, 0] += rng.normal(0, 0.004 + 0.012 * rate, size)
    notes[:, 1] = notes[:, 0] + length + rng.uniform(0, 0.1)
    notes[:, 2] = notes[:, 2].clip(0, 127)
    notes[:, 3] = (notes[:, 3] + rng.normal(0, 3 + 10 * rate, size)).clip(1)
    return notes


def _attacks(rng: Rng, notes: np.ndarray, drums: np.ndarray, difficulty: float) -> np.ndarray:
    above = _BAND_PITCH - notes[:, 2:3]
    pitched = np.exp(np.where(above < 0, above / 12, -above / rng.uniform(20, 60)))
    kit = _DRUM_FLUX * np.exp(rng.normal(0, 0.4, _DRUM_FLUX.shape) + rng.normal(0, 0.5))
    hits = np.vstack([notes, drums])
    power = np.vstack([pitched, kit[DRUM_OF_KEY[drums[:, 2].astype(int)]]]) * hits[:, 3:] / 64
    power = (power * np.exp(rng.normal(0, 0.3, power.shape))) ** 3
    start = hits[:, 0].min() - 0.1
    frame, late = np.divmod((hits[:, :1] - start) / _STEP, 1)
    cells = (frame.astype(int) * BANDS + np.arange(BANDS)).ravel()
    size = cells.max() + 1 + 4 * BANDS
    sums = np.bincount(cells, (power * (1 - late) ** 3).ravel(), size)
    flux = np.cbrt(sums + np.bincount(cells + BANDS, (power * late**3).ravel(), size)).reshape(
        -1, BANDS
    )
    noise = rng.gamma(2, 0.5, flux.shape) + rng.gamma(2, 0.5, (len(flux), 1))
    flux += noise * flux.mean(axis=0) * rng.uniform(0.02, 0.2 + difficulty)
    return pick_peaks(start + _STEP * np.arange(len(flux)), flux)


def render(rng: Rng, pieces: Sequence[Piece], soundfont: Path) -> list[Heard]:
    """Play the first `CLIP` seconds of each piece through fluidsynth, and transcribe them."""
    pipeline = Pipeline(Recipe.load("beats", load_plugins(())), jobs=1)
    clips = zip(synthesise(pieces, soundfont), pieces, strict=True)
    return [_listen(rng, pipeline, clip, piece) for clip, piece in clips]


def synthesise(pieces: Sequence[Piece], soundfont: Path) -> list[np.ndarray]:
    """The first `CLIP` seconds of each piece. One run for all loads the soundfont once."""
    with tempfile.TemporaryDirectory() as folder:
        score, recording = Path(folder, "clips.mid"), Path(folder, "clips.wav")
        _write_midi(score, pieces)
        options = ["-niq", "-C0", "-g0.3", f"-r{Pitch.rate}", "-Ofloat", f"-F{recording}"]
        options += ["-osynth.polyphony=64", "-osynth.reverb.room-size=0.6"]
        run = subprocess.run(
            ["fluidsynth", *options, soundfont.resolve(), score], capture_output=True
        )
        if run.returncode or not recording.exists():
            raise MirostError(
                f"fluidsynth could not render {soundfont}; give an .sf2 or .sf3 file."
            )
        with soundfile.SoundFile(recording) as audio:
            return [audio.read(CLIP * Pitch.rate, "float32").mean(axis=1) for _ in pieces]


def _listen(rng: Rng, pipeline: Pipeline, sound: np.ndarray, piece: Piece) -> Heard:
    drive = rng.uniform(0.1, 0.8) / (sound.std() + 1e-6)
    sound = (0.5 * np.tanh(drive * sound) + rng.normal(0, 1e-3, len(sound))).astype(np.float32)
    signal = Signal(lambda rate: iter([sound]))
    spectra = join(pipeline.spectra(signal))
    notes, attacks = pipeline.run(signal, spectra=spectra), find_attacks([spectra])
    drums = as_played(piece).drums
    rows = np.column_stack([notes.onset, notes.offset, notes.midi, notes.velocity])
    return Heard(
        rows, drums[drums[:, 0] < CLIP - 1], attacks[attacks[:, 0] < CLIP - 1], piece.beats
    )


def _write_midi(path: Path, pieces: Sequence[Piece]) -> None:
    timed: list[tuple[float, list[int]]] = []
    for number, piece in enumerate(pieces):
        start = number * CLIP
        programs: dict[int, int] = {}
        for onset, offset, *rest in piece.notes[piece.notes[:, 0] < CLIP - 1].tolist():
            note, velocity, channel, program = (int(one) for one in rest)
            channel %= 16
            if programs.get(channel) != program:
                programs[channel] = program
                timed.append((start + max(onset, 0), [0xC0 + channel, program]))
            timed.append(
                (start + max(onset, 0), [0x90 + channel, note, min(max(velocity, 1), 127)])
            )
            timed.append(
                (
                    start + min(max(offset - 0.01, onset + 0.04, 0.04), CLIP - 0.9),
                    [0x80 + channel, note, 0],
                )
            )
    timed.append((len(pieces) * CLIP + 1, [0x80, 0, 0]))
    timed.sort(key=lambda pair: pair[0])
    waits = np.diff([round(1000 * time) for time, _ in timed], prepend=0).tolist()
    track = [
        mido.Message.from_bytes(data, wait) for (_, data), wait in zip(timed, waits, strict=True)
    ]
    # At the default tempo, 500 ticks a beat make a tick one millisecond.
    mido.MidiFile(tracks=[mido.MidiTrack(track)], ticks_per_beat=500).save(path)
