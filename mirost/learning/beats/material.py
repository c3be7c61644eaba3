"""The pieces of a run, and random performances of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mirost.errors import MirostError
from mirost.learning.beats import corpus
from mirost.learning.beats.arranging import break_chords, limp
from mirost.learning.beats.corpus import DRUM_CHANNEL, Piece
from mirost.learning.beats.hearing import CLIP
from mirost.learning.beats.playing import Rng, as_band, as_pianist, passage, retime


class Shelf:
    """Pieces to draw from, the more often the more notes they have."""

    def __init__(self, pieces: Iterable[Piece], emphasis: float = 1.0) -> None:
        self.pieces = list(pieces)
        if not self.pieces:
            raise MirostError("One kind of material has no usable piece; see docs/beats.md.")
        self._ends = np.cumsum([len(piece.notes) ** emphasis for piece in self.pieces])

    def draw(self, rng: Rng) -> Piece:
        return self.pieces[np.searchsorted(self._ends, rng.uniform(0, self._ends[-1]))]


@dataclass(frozen=True)
class Material:
    songs: Shelf
    quartets: Shelf
    pianists: Shelf
    bands: Shelf
    drummers: Shelf

    @classmethod
    def read(cls, scores: Path, bands: Sequence[Path]) -> Material:
        """Read the Lieder, the quartets, Vienna 4x22, Groove, Freedoom and further `bands`."""
        sources = [scores / "freedoom.tar.xz", *bands]
        arrangements = (piece for source in sources for piece in corpus.sequenced(source))
        takes = corpus.sequenced(scores / "groove.tar.xz", "_beat_4-4")
        return cls(
            Shelf(corpus.engraved(scores, "lieder")),
            Shelf(corpus.engraved(scores, "quartets")),
            Shelf(corpus.performed(scores / "vienna.notes.tsv.xz")),
            Shelf(filter(bars_are_true, arrangements), 0.3),
            Shelf(takes, 0.3),
        )

    def classical(self, rng: Rng, onsets: int, seconds: float = np.inf) -> Piece:
        """A passage of a score as a pianist might play it, or as one really did."""
        chance = rng.random()
        if chance < 0.03:
            piece, span = (
                passage(rng, self.pianists.draw(rng), onsets, seconds),
                np.array([-1e3, 1e4]),
            )
            return retime(piece, span, span * np.exp(rng.normal(0, 0.15)))
        shelf = self.songs if chance < 0.62 else self.quartets
        piece = passage(rng, shelf.draw(rng), onsets, seconds)
        piece = limp(piece) if rng.random() < 0.025 else piece
        return as_pianist(rng, break_chords(rng, piece) if rng.random() < 0.15 else piece)

    def band(self, rng: Rng, onsets: int, seconds: float = np.inf) -> Piece:
        """A passage of an arrangement, or of a song, often with a real drummer's take."""
        song = rng.random() < 0.15
        piece = passage(rng, (self.songs if song else self.bands).draw(rng), onsets, seconds)
        drummer = self.drummers.draw(rng)
        ratio = np.median(np.diff(drummer.beats[:, 0])) / np.median(np.diff(piece.beats[:, 0]))
        fits = 0.65 < ratio < 1.5 and (np.diff(piece.beats[:, 1]) % 4 == 1).all()
        fits &= (piece.beats[:, 2:4] == 4).all()
        if not fits and rng.random() < 0.04:
            piece = limp(piece)
        return as_band(rng, piece, drummer if fits and (song or rng.random() < 0.55) else None)

    def to_render(self, rng: Rng) -> Piece:
        """Mostly bands, since their transcriptions are the hardest to imitate."""
        return (self.band if rng.random() < 0.88 else self.classical)(rng, 400, 1.3 * CLIP)


def bars_are_true(piece: Piece) -> bool:
    """Whether long notes start mostly on the file's downbeats, at a tempo that one would tap."""
    notes, (times, number) = piece.notes[piece.notes[:, 4] != DRUM_CHANNEL], piece.beats.T[:2]
    nearest = np.searchsorted(times, notes[:, 0] - 0.05).clip(max=len(times) - 1)
    weight = (notes[:, 1] - notes[:, 0]).clip(0, 1) * (np.abs(times[nearest] - notes[:, 0]) < 0.05)
    stressed = np.bincount(number[nearest].astype(int), weight, 2).argmax()
    return bool(stressed == 1 and 0.31 < np.median(np.diff(times)) < 1)
