"""Lessons for the networks that hear sound: examples in shards that a resumed run finds again."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import soxr
import torch
from torch import Tensor

from mirost.core.data import Signal
from mirost.errors import MirostError, RecipeError
from mirost.files.atomic import atomic_output
from mirost.frontends.song import Song
from mirost.learning import material
from mirost.learning.ear import Ear
from mirost.learning.examples import FRAMES, make_example
from mirost.learning.gated import Gated
from mirost.learning.labels import notes_of, sure_notes
from mirost.learning.learner import Batch, Lessons
from mirost.learning.network import Listener
from mirost.learning.plan import Data, Run, digest
from mirost.learning.song import scenes as song
from mirost.learning.song import studio
from mirost.learning.song.examples import make_example as make_song_example
from mirost.learning.synthesis.electronic import synthesise_tones
from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.sampler import Label
from mirost.learning.synthesis.scenes import SCENES, Material, synthesise
from mirost.readers.audio import Audio

_SHARD = 500  # examples
_VALIDATION = 200
_TONES_EVERY = 16  # clips; the others are scenes played on instruments
_REAL_WEIGHT = 2  # how much oftener a clip of real music is drawn than a synthetic one
_SHORTEST_CLIP = 4.0  # seconds that a scene needs


def note_lessons(network: Listener, run: Run) -> Lessons:
    """Synthetic clips and the user's recordings, which make up at least about half of a batch."""
    real = [_recorded(audio, notes, run) for audio, notes in run.recordings]
    synthetic, held_out = _synthetic(run)
    repeats = max(1, round(run.data.clips / max(1, sum(map(len, real)))))
    sources = tuple(Path(getattr(shard, "filename", "")).name for shard in real)
    taught = _REAL_WEIGHT * _taught(network, run) if isinstance(network, Gated) else []
    lessons = from_shards(network, synthetic + repeats * real + taught)._replace(sources=sources)
    if held_out is None:
        return lessons
    return lessons._replace(
        review=lambda: f"Loss on held-out instruments: {mean_loss(network, held_out):.4f}"
    )


def song_lessons(network: Listener, run: Run, scenes: Mapping[str, float]) -> Lessons:
    """Made songs, of which each of the `scenes` has its share."""
    data, frontend = run.data, Song()
    gathered = functools.cache(lambda: studio.gather(data))

    def examples(numbers: range) -> Iterator[np.ndarray]:
        run.report(f"Producing songs {numbers[0] + 1} to {numbers[-1] + 1}")
        for number in numbers:
            rng = np.random.default_rng([data.seed, number])
            scene = rng.choice(list(scenes), p=list(scenes.values()))
            yield make_song_example(*song.produce(rng, gathered(), scene), frontend)

    stem = run.work / f"songs-{digest(data, scenes)}"
    return from_shards(
        network, [stored_shard(path, examples(some)) for path, some in _shards(stem, data)]
    )


def from_shards(network: Listener, shards: Sequence[np.ndarray]) -> Lessons:
    """Random crops of random examples, as many and as long as the network wants them."""
    if not shards:
        raise RecipeError("There is nothing to train on; give --recordings or some --clips.")
    sizes = np.array([len(shard) for shard in shards])

    def draw(rng: np.random.Generator) -> Batch:
        crops = []
        for place in rng.choice(len(shards), network.clips, p=sizes / sizes.sum()):
            example, start = rng.integers(sizes[place]), rng.integers(FRAMES - network.crop + 1)
            crops.append((shards[place], example, slice(start, start + network.crop)))
        return {
            name: _tensor(np.stack([shard[name][one, frames] for shard, one, frames in crops]))
            for name in network.fields
        }

    return Lessons(draw)


def mean_loss(network: Listener, shard: np.ndarray) -> float:
    """The loss on whole examples, such as those of held-out instruments."""
    with torch.no_grad():
        return float(np.mean([network.loss(_batch_of(one, network)) for one in shard]))


def _synthetic(run: Run) -> tuple[list[np.ndarray], np.ndarray | None]:
    """The shards to train on, and one of held-out instruments if there are any."""
    data = run.data
    gathered = functools.cache(lambda: material.gather(data))

    def examples(held_out: bool, numbers: range) -> Iterator[np.ndarray]:
        run.report(f"Synthesising clips {numbers[0] + 1} to {numbers[-1] + 1}")
        for number in numbers:
            rng = np.random.default_rng([data.seed, held_out, number])
            yield _clip(rng, number, gathered()[held_out], run.ear)

    name = digest(data, run.ear.identity())
    shards = [
        stored_shard(path, examples(False, some))
        for path, some in _shards(run.work / f"clips-{name}", data)
    ]
    if not data.hold_out or not shards:
        return shards, None
    held_out = examples(True, range(min(_VALIDATION, data.clips)))
    return shards, stored_shard(run.work / f"held-out-{name}.npy", held_out)


def _shards(stem: Path, data: Data) -> Iterator[tuple[Path, range]]:
    for first in range(0, data.clips, _SHARD):
        numbers = range(first, min(first + _SHARD, data.clips))
        yield stem.with_name(f"{stem.name}-{first}.npy"), numbers


def _clip(rng: np.random.Generator, number: int, source: Material, ear: Ear) -> np.ndarray:
    frontend = ear.frontend
    needed = (FRAMES * frontend.hop + frontend.size / 2) / frontend.rate  # to the last window's end
    seconds = max(needed, _SHORTEST_CLIP)
    if number % _TONES_EVERY == _TONES_EVERY - 1:
        audio, labels = synthesise_tones(rng, seconds)
    else:
        scene = rng.choice(list(SCENES), p=list(SCENES.values()))
        if scene == "talk" and ear.live:
            # A vowel's first frames do not tell speech from song. Taught to pass over the one,
            # a live network would pass over both.
            scene = "voice"
        audio, labels = synthesise(rng, source, scene, seconds)
    if frontend.rate != RATE:
        audio = soxr.resample(audio, RATE, frontend.rate)
    return make_example(audio, labels, ear)


def _recorded(audio: Path, notes: Path, run: Run) -> np.ndarray:
    """The shard of one recording with its notes."""
    signal, played = Audio()(audio), notes_of(audio, notes)
    if not len(played):
        raise MirostError(f"{notes} has no notes; remove it or mend it.")

    def examples() -> Iterator[np.ndarray]:
        count = 0
        for start, end, samples in _stretches(signal, run.ear):
            if (sure := sure_notes(played, start, end)) is not None:
                labels = [
                    Label(n.onset - start, n.offset - start, n.midi, amplitude=0) for n in sure
                ]
                count += 1
                yield make_example(samples, labels, run.ear)
        if not count:
            raise MirostError(f"No stretch of {audio} surely follows {notes}; remove the two.")

    content = signal.fingerprint() if signal.fingerprint else audio
    name = digest(content, list(played), run.ear.identity())
    return stored_shard(run.work / f"recording-{name}.npy", examples())


def _taught(network: Gated, run: Run) -> list[np.ndarray]:
    """Shards of the material's real music, with the answers of the network's teacher as labels.

    Taught on synthetic clips alone, a gated network strays from its teacher in real mixes.
    """
    if (teacher := network.teacher) is None:
        return []

    def examples(path: Path) -> Iterator[np.ndarray]:
        for _, _, samples in _stretches(Audio()(path), run.ear):
            example = make_example(samples, [], run.ear)
            answers = network.ask_teacher(_batch_of(example, network))[0]
            example["wanted"] = np.rint(255 * answers.numpy())
            yield example

    name = digest(hashlib.sha256(teacher.graph).digest(), run.ear.identity())
    paths = [*material.files(run.data, "backings"), *material.files(run.data, "guitars")]
    return [
        stored_shard(run.work / f"taught-{digest(name, one)}.npy", examples(one)) for one in paths
    ]


def _stretches(signal: Signal, ear: Ear) -> Iterator[tuple[float, float, np.ndarray]]:
    """A recording cut to the length of examples: each one's start and end in seconds, and sound."""
    rate, length = ear.frontend.rate, FRAMES * ear.frontend.hop
    samples = signal.samples(rate)
    for first in range(0, max(len(samples), 1), length):
        yield first / rate, (first + length) / rate, samples[first:][: length + ear.frontend.size]


def _batch_of(example: np.ndarray, network: Listener) -> Batch:
    return {name: _tensor(example[name][None]) for name in network.fields}


def stored_shard(path: Path, examples: Iterable[np.ndarray]) -> np.ndarray:
    """Make the examples only if their file is missing."""
    if not path.exists():
        shard = np.stack(list(examples))
        with atomic_output(path, disposable=True) as scratch:
            np.save(scratch, shard)
    return np.load(path, mmap_mode="r")


def _tensor(stored: np.ndarray) -> Tensor:
    values = torch.from_numpy(np.array(stored)).float()
    return values / 255 if stored.dtype == np.uint8 else values
