"""What the wheel and the sustain pedal do to the notes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from mirost.loaders.midi.parts import Player
from mirost.loaders.midi.playing import Performance, Source
from mirost.notes import Notes
from mirost.notes.part import Part
from mirost.notes.pedal import pedals

_GLIDE = 0.012  # seconds; steps of the wheel that follow within twice this are one movement
# Each note gets a copy of the wheel's steps, so the copies are limited: so many, and more for each.
_FREE_COPIES, _COPIES_OF_A_STEP = 50_000, 8


def with_bends(
    played: dict[Source, Notes], performance: Performance, warn: Callable[[str], None]
) -> dict[Source, Notes]:
    """The notes, with curves on those channels whose wheel moves."""
    wheels = {
        number: np.array(list(channel.bends.items())).T
        for number, channel in performance.channels.items()
        if any(channel.bends.values())
    }
    bent = [source for source in played if source.channel in wheels and not source.is_drum]
    steps = {source: _steps(played[source], wheels[source.channel][0]) for source in bent}
    copies = sum((last - first - 1).sum() for first, last in steps.values())
    if copies > _FREE_COPIES + _COPIES_OF_A_STEP * sum(one.shape[1] for one in wheels.values()):
        warn("bends too many notes at once, as if they never ended; its bends are left out")
        return played
    curves = {one: _curves(played[one], wheels[one.channel], *steps[one]) for one in bent}
    return {source: notes.replace(bend=curves.get(source)) for source, notes in played.items()}


def _steps(notes: Notes, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each note, the wheel's step at its start, and the first one after its end."""
    first = np.searchsorted(times, notes.onset, side="right") - 1
    return first, np.searchsorted(times, notes.offset)


def _curves(
    notes: Notes, wheel: np.ndarray, firsts: np.ndarray, lasts: np.ndarray
) -> list[np.ndarray]:
    """Each note's curve, with a point in the middle of each short step of the wheel."""
    times, bends = wheel
    curves = []
    for note, first, last in zip(notes, firsts, lasts, strict=True):
        if last <= first + 1:
            curves.append(np.array([[0, bends[first].round(4)]]))
            continue
        edges = np.r_[note.onset, times[first + 1 : last], note.offset] - note.onset
        inset = np.minimum(np.diff(edges) / 2, _GLIDE)
        ages = np.column_stack([edges[:-1] + inset, edges[1:] - inset]).ravel().round(4)
        points = np.column_stack([ages, bends[first:last].repeat(2).round(4)])
        curves.append(points[np.diff(ages, prepend=-1) > 0])
    return curves


def with_pedals(notes: Notes, players: list[Player], performance: Performance) -> Notes:
    """The piece gets the pedal of its largest pedalled part. Parts that differ get their own."""
    found, sizes = {}, Counter[str]()
    for player in sorted(players, key=lambda one: len(one.notes)):
        for channel in player.channels:
            if len(spans := _spans(performance.channels[channel].pedal, performance.now)):
                found[player.name] = spans
                sizes[player.name] = len(player.notes)
    if not found:
        return notes
    notes = notes.replace(pedal=found[sizes.most_common(1)[0][0]])
    assumed, none = pedals(notes), np.empty((0, 2))
    parts = []
    for name in dict.fromkeys(player.name for player in players):
        spans = found.get(name, none)
        as_assumed = np.array_equal(spans, assumed.get(name, none))
        parts.append(Part(name, None if as_assumed else tuple(spans.tolist())))
    return notes.replace(parts=parts) if any(part.pedal is not None for part in parts) else notes


def _spans(edges: list[float], end: float) -> np.ndarray:
    spans = np.reshape(edges + [end] * (len(edges) % 2), (-1, 2))
    return spans[spans[:, 1] > spans[:, 0]]
