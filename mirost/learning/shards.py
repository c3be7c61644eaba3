"""Examples on disk, in shards that a resumed run finds again."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from mirost.api.saved import read_notes
from mirost.errors import MirostError
from mirost.files.atomic import atomic_output
from mirost.frontends.pitch import Pitch
from mirost.frontends.song import Song
from mirost.learning import material
from mirost.learning.examples import FRAMES, SECONDS, make_example
from mirost.learning.plan import Data, digest
from mirost.learning.song import scenes as song
from mirost.learning.song import studio
from mirost.learning.song.examples import make_example as make_song_example
from mirost.learning.synthesis.electronic import synthesise_tones
from mirost.learning.synthesis.sampler import Label
from mirost.learning.synthesis.scenes import SCENES, Material, synthesise
from mirost.notes.parts import pitched
from mirost.readers.audio import Audio

_SHARD = 500  # examples
_VALIDATION = 200
_TONES_EVERY = 16  # clips; the others are scenes played on instruments

Report = Callable[[str], None]


def synthetic(data: Data, work: Path, report: Report) -> tuple[list[np.ndarray], np.ndarray | None]:
    """The shards to train on, and one of held-out instruments if there are any."""
    gathered = functools.cache(lambda: material.gather(data))
    frontend = Pitch(live=data.live)

    def examples(held_out: bool, numbers: range) -> Iterator[np.ndarray]:
        report(f"Synthesising clips {numbers[0] + 1} to {numbers[-1] + 1}")
        for number in numbers:
            rng = np.random.default_rng([data.seed, held_out, number])
            yield make_example(*_clip(rng, number, gathered()[held_out]), frontend)

    shards = [_stored(path, examples(False, some)) for path, some in _shards("clips", data, work)]
    if not data.hold_out or not shards:
        return shards, None
    held_out = examples(True, range(min(_VALIDATION, data.clips)))
    return shards, _stored(work / f"held-out-{digest(data)}.npy", held_out)


def songs(data: Data, work: Path, report: Report) -> list[np.ndarray]:
    """The shards that both of a song's networks train on."""
    gathered, frontend = functools.cache(lambda: studio.gather(data)), Song()

    def examples(numbers: range) -> Iterator[np.ndarray]:
        report(f"Producing songs {numbers[0] + 1} to {numbers[-1] + 1}")
        for number in numbers:
            rng = np.random.default_rng([data.seed, number])
            scene = rng.choice(list(song.SCENES), p=list(song.SCENES.values()))
            yield make_song_example(*song.produce(rng, gathered(), scene), frontend)

    return [_stored(path, examples(numbers)) for path, numbers in _shards("songs", data, work)]


def _shards(kind: str, data: Data, work: Path) -> Iterator[tuple[Path, range]]:
    for first in range(0, data.clips, _SHARD):
        numbers = range(first, min(first + _SHARD, data.clips))
        yield work / f"{kind}-{digest(data)}-{first}.npy", numbers


def _clip(
    rng: np.random.Generator, number: int, source: Material
) -> tuple[np.ndarray, list[Label]]:
    seconds = SECONDS + Pitch.size / Pitch.rate / 2  # enough for the last frame's window
    if number % _TONES_EVERY == _TONES_EVERY - 1:
        return synthesise_tones(rng, seconds)
    return synthesise(rng, source, rng.choice(list(SCENES), p=list(SCENES.values())), seconds)


def recorded(audio: Path, notes: Path, live: bool, work: Path) -> np.ndarray:
    """The shard of one recording with its notes. MIDI's sustain pedal is applied."""
    signal, frontend = Audio()(audio), Pitch(live=live)
    played = pitched(read_notes(notes, pedal=True))
    if not len(played):
        raise MirostError(f"{notes} has no notes; remove it or mend it.")

    def examples() -> Iterator[np.ndarray]:
        samples = np.concatenate(list(signal.read(Pitch.rate)))
        for first in range(0, max(len(samples), 1), FRAMES * Pitch.hop):
            start = first / Pitch.rate
            labels = [
                Label(note.onset - start, note.offset - start, note.midi, amplitude=0)
                for note in played
                if note.offset > start and note.onset < start + SECONDS
            ]
            yield make_example(samples[first:][: (FRAMES + 4) * Pitch.hop], labels, frontend)

    content = signal.fingerprint() if signal.fingerprint else audio
    return _stored(work / f"recording-{digest(content, list(played), live)}.npy", examples())


def _stored(path: Path, examples: Iterable[np.ndarray]) -> np.ndarray:
    """Make the examples only if their file is missing."""
    if not path.exists():
        shard = np.stack(list(examples))
        with atomic_output(path, disposable=True) as scratch:
            np.save(scratch, shard)
    return np.load(path, mmap_mode="r")
