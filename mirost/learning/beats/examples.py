"""Examples: the features of a passage, and the right answer to each of the network's questions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mirost.learning.beats.hearing import Heard, as_played, imitate, mishear
from mirost.learning.beats.material import Material
from mirost.learning.beats.playing import Rng, wander
from mirost.notes.beats import Metre
from mirost.refiners.beats.attacks import NO_ATTACKS
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.features import describe
from mirost.refiners.beats.heads import HEADS, PERIODS, PHASES, SWAYS, nearest_metre, with_metre
from mirost.refiners.beats.smoothing import running_mean, soft_classes

Example = tuple[np.ndarray, np.ndarray]

# The other ways in which a musician may count a metre: so many beats for each, in that metre.
_RECOUNTS: dict[tuple[int, int], list[tuple[float, str]]] = {
    (2, 4): [(2, "4/4"), (2, "2/4"), (1, "4/4"), (1, "2/2"), (1 / 2, "2/4")],
    (2, 2): [(2, "4/4"), (1, "2/4"), (1, "4/4")],
    (4, 4): [(1 / 2, "2/2"), (1 / 2, "4/4"), (2, "4/4"), (1, "2/4"), (1, "2/2")],
    (3, 4): [(1 / 3, "6/8"), (1, "3/8"), (2, "3/4")],
    (3, 8): [(1 / 3, "6/8"), (1, "3/4")],
    (6, 8): [(3, "3/4"), (3, "3/8"), (1, "12/8")],
    (9, 8): [(3, "3/4")],
    (12, 8): [(1, "6/8"), (1, "4/4")],
}


def draw_example(rng: Rng, material: Material, rendered: Sequence[Heard], length: int) -> Example:
    """Features and answers of up to `length` events. An answer of zeros is not known."""
    while True:
        heard = _draw(rng, material, rendered, length)
        events = Events.gather(*heard[:3])
        if len(events) >= max(8, length // 2) and len(heard.beats) > 3:
            break
    start = rng.integers(max(1, len(events) - length + 1)) * (rng.random() < 0.7)
    events, beats = events[start : start + length], heard.beats
    if rng.random() < 0.015:
        return _without_pulse(rng, events)
    period, metre, chance = None, None, rng.random()
    if chance < 0.09:
        beats = _recount(rng, beats)
    place = np.interp(events.time, beats[:, 0], np.arange(len(beats)))
    current = place.astype(int).clip(max=len(beats) - 2)
    if chance < 0.42:
        usual = running_mean(
            np.log(np.diff(beats[:, 0]).clip(0.05))[current], rng.choice([40, 300])
        )
        period = np.exp(usual + rng.normal(0, 0.07))
    if chance < 0.05 or 0.3 < chance < 0.5:
        metre = Metre(*beats[current[len(events) // 2], 2:4].astype(int).tolist())
    return with_metre(describe(events, period), metre), _answers(events.time, beats, place)


def _draw(rng: Rng, material: Material, rendered: Sequence[Heard], length: int) -> Heard:
    chance, onsets = rng.random(), length + length // 8
    if chance < 0.62:
        piece = material.classical(rng, onsets)
        if rng.random() < 0.58:
            return as_played(piece)
        heard = imitate(rng, piece, 0.3)
        return heard._replace(attacks=NO_ATTACKS) if rng.random() < 0.15 else heard
    if chance < 0.66:
        return as_played(material.band(rng, onsets))
    if chance < 0.78 or not rendered:
        heard = imitate(rng, material.band(rng, onsets), 1.0)
    else:
        heard = _vary(rng, rendered[int(rng.integers(len(rendered)))])
    if rng.random() < 0.12:  # distorted guitars and rap leave hardly any notes
        heard = heard._replace(notes=heard.notes[rng.random(len(heard.notes)) < 0.1])
    return heard if rng.random() < 0.35 else heard._replace(drums=heard.drums[:0])


def _vary(rng: Rng, heard: Heard) -> Heard:
    """A rendered clip at another tempo and with further errors, since there are few of them."""
    notes, drums, attacks, beats = (one.copy() for one in heard)
    slowness = np.exp(rng.normal(0, 0.1))
    for times in (notes[:, :2], drums[:, :2], attacks[:, :1], beats[:, :1]):
        times *= slowness
    notes[:, 2] += rng.integers(-3, 4)
    attacks[:, 1:] *= np.exp(rng.normal(0, 0.15, attacks[:, 1:].shape) + rng.normal(-0.05, 0.1))
    attacks = attacks[rng.random(len(attacks)) > rng.uniform(0, 0.15)]
    return Heard(mishear(rng, notes, 0.6), mishear(rng, drums, 0.4), attacks, beats)


def _recount(rng: Rng, beats: np.ndarray) -> np.ndarray:
    """The same music on another level, so that the network learns to obey a hint."""
    metre = Metre(*beats[0, 2:4].astype(int).tolist())
    regular = (np.diff(beats[:, 1]) % metre.beats == 1).all() and (beats[:, 2:4] == metre).all()
    if not regular or metre not in _RECOUNTS or len(beats) < 16:
        return beats
    factor, name = _RECOUNTS[metre][rng.integers(len(_RECOUNTS[metre]))]
    if not PERIODS[0] < np.median(np.diff(beats[:, 0])) / factor < PERIODS[-1]:
        return beats
    metre, old = Metre.parse(name), (np.arange(len(beats)) + beats[0, 1] - 1) * factor
    new = np.arange(np.ceil(old[0]), old[-1])
    signature = np.tile(metre, (len(new), 1))
    return np.column_stack([np.interp(new, old, beats[:, 0]), new % metre.beats + 1, signature])


def _answers(time: np.ndarray, beats: np.ndarray, place: np.ndarray) -> np.ndarray:
    last = len(beats) - 1
    nearest, current = np.rint(place).astype(int), (place + 0.04).astype(int).clip(max=last)
    number = beats[:, 1].astype(int)
    distance = np.abs(time - beats[nearest, 0])
    least = np.full(len(beats), 0.07)
    np.minimum.at(least, nearest, distance)
    role = (distance <= least[nearest]) * (1 + (number[nearest] == 1))
    phase = soft_classes(place % 1 * PHASES, PHASES + 1)
    phase[:, 0] += phase[:, PHASES]
    metres = [Metre(int(top), int(bottom)) for top, bottom in beats[:, 2:4].tolist()]
    known = {one: (one.beats, nearest_metre(one)) for one in set(metres)}
    size, metre = np.array([known[one] for one in metres], float)[current].T
    count = np.select([size == 2, size == 3, size == 4], [-1, 1, 4], np.nan) + number[current]
    periods = np.log(np.diff(beats[:, 0]).clip(0.05))
    sway = running_mean(np.abs(np.diff(periods, prepend=periods[0])), 6)
    current = current.clip(max=last - 1)
    answers = {
        "role": role[:, None] == np.arange(3),
        "phase": phase[:, :PHASES],
        "count": count[:, None] == np.arange(HEADS["count"]),
        "period": soft_classes(8 * np.log2(np.exp(periods[current]) / PERIODS[0]), len(PERIODS)),
        "metre": metre[:, None] == np.arange(HEADS["metre"]),
        "sway": soft_classes(np.log2(sway[current] / SWAYS[0] + 1e-3), len(SWAYS)),
        "pulse": np.tile([0, 1], (len(time), 1)),
    }
    covered = (time > beats[0, 0] - 0.07) & (time < beats[-1, 0] + 0.07)
    return np.hstack([answers[name] for name in HEADS], dtype=np.float32) * covered[:, None]


def _without_pulse(rng: Rng, events: Events) -> Example:
    """The same events at random times."""
    shape, count = rng.uniform(1, 4), np.arange(len(events))
    gaps = rng.gamma(shape, 1 / shape, len(events)) * np.exp(rng.uniform(-1.8, 0.3))
    time = np.cumsum(0.04 + gaps * np.exp(0.3 * wander(rng, count, 10)))
    notes = events.notes.copy()
    notes[:, :2] += (time - events.time)[events.owner, None]
    answers = np.zeros((len(events), sum(HEADS.values())), np.float32)
    answers[:, -2] = 1
    scattered = replace(events, time=time, notes=notes)
    return with_metre(describe(scattered), None), answers
