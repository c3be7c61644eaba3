"""Arranging the pieces into what they have too little of: broken chords, and odd metres."""

from __future__ import annotations

import numpy as np

from mirost.learning.beats.corpus import Piece
from mirost.learning.beats.playing import retime
from mirost.notes.beats import Metre


def limp(piece: Piece) -> Piece:
    """Cut a beat from every other bar, which makes 3/4 into 5/4 and 4/4 into 7/4."""
    times, number, size = piece.beats.T[:3]
    if size[0] not in (3, 4) or (size != size[0]).any() or (np.diff(number) % size[0] != 1).any():
        return piece
    number = number + size * (np.cumsum(number == 1) % 2)
    cut = number == 2 * size
    notes = piece.notes[~cut[(times.searchsorted(piece.notes[:, 0] + 0.01) - 1).clip(0)]]
    beats = np.column_stack([times, number, 2 * size - 1, piece.beats[:, 3:]])[~cut]
    closed = np.append(0, np.cumsum(np.diff(times) * ~cut[:-1]))
    return retime(Piece(notes, beats), times, closed) if len(notes) > 20 else piece


def break_chords(rng: np.random.Generator, piece: Piece) -> Piece:
    """Keep the tune or the bass or both, and play each beat's harmony as a running figure."""
    notes, (times, number) = piece.notes, piece.beats.T[:2]
    if len(times) < 8:
        return piece
    metre, period = Metre(*piece.beats[0, 2:4].astype(int).tolist()), np.median(np.diff(times))
    divisions = [3, 6, 6, 12] if metre.compound else [2, 2, 3, 4, 4, 4, 6, 8]
    parts = rng.choice([n for n in divisions if 0.07 < period / n < 0.34] or divisions[:1])
    span = (
        rng.choice([1, 1, 2 - metre.beats % 2, metre.beats])
        if parts > 2
        else 1 + (metre.beats != 3)
    )
    figure = _figure(rng, parts * span) + rng.integers(0, 6)

    # The three or four pitch classes that sound longest in each beat, upwards from its bass.
    overlap = np.minimum(notes[:, 1], times[1:, None]) - np.maximum(notes[:, 0], times[:-1, None])
    chroma = overlap.clip(0) @ (notes[:, 2:3] % 12 == np.arange(12))
    size = rng.choice([3, 3, 4])
    lowest = np.where(overlap > 0.02, notes[:, 2], 127).min(axis=1).clip(36, 55)
    chords = np.sort((np.argsort(-chroma)[:, :size] - lowest[:, None]) % 12) + lowest[:, None]

    step = np.arange(parts * len(chords))
    beat, place = step // parts, (parts * (number[step // parts].astype(int) - 1) + step % parts)
    rung = figure[place % len(figure)]
    edges = np.interp(np.arange(len(step) + 1) / parts, np.arange(len(times)), times)
    running = np.tile([0.0, 0, 0, 64, 0, 0], (len(step), 1))
    running[:, 0], running[:, 1] = edges[:-1], edges[1:]
    running[:, 2] = (chords[beat, rung % size] + 12 * (rung // size)).clip(max=105)
    rests = (place % len(figure) == 0) & (rng.random() < 0.15)
    running = running[(chroma.sum(axis=1)[beat] > 0) & ~rests]

    on_grid = np.abs(notes[:, :1] - edges).min(axis=1) < 0.005
    above = notes[:, 2] >= np.quantile(notes[:, 2], rng.uniform(0.6, 0.85))
    below = notes[:, 2] <= np.quantile(notes[:, 2], rng.uniform(0.1, 0.3))
    kept = notes[[above, below, above | below][rng.integers(3)] & (on_grid | (rng.random() < 0.3))]
    joined = np.vstack([kept, running])
    joined[:, :2] = joined[:, :2].round(4)
    return Piece(joined[np.argsort(joined[:, 0], kind="stable")], piece.beats)


def _figure(rng: np.random.Generator, length: int) -> np.ndarray:
    """Rungs on a ladder of chord notes: rising, falling, an arch, Alberti's or any."""
    count = np.arange(length)
    arch = np.minimum(count, length - count)
    shapes = [count, count[::-1], arch, arch, arch.max() - arch, (count > 0) * (1 + count % 2)]
    shapes.append(rng.integers(0, 5, length))
    return shapes[rng.integers(len(shapes))] % 10
