"""Keyboard music with known staves, made from songs and quartets and played in many ways."""

from __future__ import annotations

import csv
import itertools
import lzma
from pathlib import Path

import numpy as np

from mirost.errors import MirostError
from mirost.refiners.score.hands import describe

# What a row of a piece is, in its last column.
_UPPER, _LOWER, _SINGER, _SECOND_VIOLIN, _VIOLA = range(5)
_ROLES = {
    ("piano", "1"): _UPPER,
    ("piano", "2"): _LOWER,
    ("voice", "1"): _SINGER,
    ("violin", "1"): _UPPER,
    ("violin", "2"): _SECOND_VIOLIN,
    ("viola", "1"): _VIOLA,
    ("cello", "1"): _LOWER,
}
_LONGEST = 1500  # notes: a quartet is cut into several pieces
_SHORTEST = 50


def read_pieces(scores: Path) -> list[np.ndarray]:
    """Each piece as rows of position, value, MIDI number and role."""
    pieces = []
    for corpus, keep_every in (("lieder", 1), ("quartets", 2)):
        path = scores / f"{corpus}.notes.tsv.xz"
        if not path.is_file():
            raise MirostError(f"There is no {path}; name the folder that holds the scores.")
        with lzma.open(path, "rt", encoding="utf-8") as file:
            table = csv.DictReader(file, delimiter="\t")
            for _, rows in itertools.groupby(table, lambda row: row["piece"]):
                notes = sorted(
                    (float(row["position"]), float(row["value"]), int(row["midi"]), role)
                    for row in rows
                    if (role := _ROLES.get((row["part"], row["staff"]))) is not None
                )
                parts = np.array_split(np.array(notes), len(notes) // _LONGEST + 1)
                pieces += [part for part in parts[::keep_every] if len(part) >= _SHORTEST]
    return pieces


def examples(pieces: list[np.ndarray], rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The network's inputs for one performance of each piece, and which notes are lower."""
    inputs, answers = [], []
    for piece in pieces:
        position, value, midi, lower = _arrange(piece, rng)
        if len(midi) >= _SHORTEST:
            order, _, described = describe(*_perform(position, value, rng), midi)
            inputs.append(described.astype(np.float16))
            answers.append(lower[order])
    return np.concatenate(inputs), np.concatenate(answers)


def _arrange(piece: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """Solo music has its tune in the right hand, and a song's accompaniment often has none."""
    position, value, midi, role = piece.T
    lower = (role == _LOWER) | (role == _VIOLA)
    kept = rng.random(len(piece)) > rng.uniform(0, 0.06)
    style = rng.random()
    if (role == _VIOLA).any():
        if style < 0.7:  # two or three voices, as in an invention or a sonata
            kept &= role != _SECOND_VIOLIN
        if 0.3 < style < 0.85:
            kept &= role != (_VIOLA if rng.random() < 0.6 else _LOWER)
    elif style < 0.6 or not (role == _SINGER).any():
        kept &= role != _SINGER
    else:
        midi = midi + 12 * (role == _SINGER) * (rng.random() < 0.6)
        if style > 0.85:  # the tune over the left hand alone
            kept &= role != _UPPER
    midi = midi + rng.integers(-3, 7) + rng.choice([0, 0, 0, 0, 5, 12]) * ~lower
    _, once = np.unique(np.c_[position, midi][kept], axis=0, return_index=True)
    return tuple(column[kept][once] for column in (position, value, midi, lower))


def _perform(
    position: np.ndarray, value: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Onsets and offsets at some tempo: as written, detached, or held by the pedal."""
    quarter = np.exp(rng.uniform(np.log(0.25), np.log(1.1)))
    style = rng.random()
    end = position + value
    if style < 0.6:
        touch = rng.uniform(0.5, 1.1) * np.exp(rng.normal(0, rng.uniform(0.1, 0.5), len(value)))
        end = position + value * touch.clip(max=1.5)
    if 0.45 < style < 0.8:
        change = rng.choice([1, 2, 3, 4])
        end = np.ceil(end / change) * change
    return position * quarter, end * quarter
