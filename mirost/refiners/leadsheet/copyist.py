"""The refiner that writes a sung line down as a copyist would: plainly, and in its key."""

from __future__ import annotations

import numpy as np

from mirost.core.refining import Context
from mirost.errors import RecipeError
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.harmony import name_at, parse_chord
from mirost.notes.key import Key
from mirost.notes.swing import swung

Trail = tuple[float, "Trail"] | None  # a note's place, and those of the notes before it

_STEP = 0.25  # quarter notes: nothing is written finer than a sixteenth
_STRAY = 0.065  # seconds, about, by which a singer misses the place that is meant
_OFFBEAT, _SIXTEENTH, _DROPPED = 0.15, 2.4, 3.0  # prices, beside half the squared miss in `_STRAY`s
_SWUNG = 2 / 3  # of a beat, where a swung eighth falls
_CHOICES = np.arange(-2, 3)  # steps from the nearest place
_HELD = 0.45  # seconds from which a note outside the key is believed
_ALONE, _LEAP = 1.5, 10  # seconds of rest on both sides; semitones from the notes around
_MAJOR = (0, 2, 4, 5, 7, 9, 11)


class Copyist:
    """Write one line in eighths where they will do, and take slips of a semitone into the key.

    Scoops and stray notes are dropped, and short rests closed. A sequenced line is meant as it is,
    and stays so. Put the refiners `beats`, `key` and any `chords` before it.
    """

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if not len(notes) or (notes.beats is not None and notes.beats.tempos is not None):
            return notes
        if notes.beats is None:
            raise RecipeError("The refiner 'copyist' needs beats; put 'beats' before it.")
        beats, notes = notes.beats, _without_strays(notes)
        places = _places(notes, beats)
        notes, start = _in_the_key(notes)[np.isfinite(places)], places[np.isfinite(places)]
        notes = notes.replace(spelling=_spellings(notes))
        end = _ends(start, beats.to_quarters(notes.offset), beats)
        onset = beats.to_seconds(swung(start, beats)).clip(0)
        offset = beats.to_seconds(swung(end, beats)).clip(0.01)
        return notes.replace(
            onset=onset, offset=offset, position=start, value=end - start, bend=None
        )


def _without_strays(notes: Notes) -> Notes:
    """Drop short notes that lie far from the tune, in pitch or in time. They are seldom sung."""
    around = (np.arange(len(notes))[:, None] + np.arange(-4, 5)).clip(0, len(notes) - 1)
    leaps = np.abs(notes.midi - np.median(notes.midi[around], axis=1))
    rests = np.r_[np.inf, notes.onset[1:] - notes.offset[:-1], np.inf]
    is_alone = np.minimum(rests[:-1], rests[1:]) > _ALONE
    is_stray = (notes.offset - notes.onset < _HELD) & (is_alone | (leaps > _LEAP))
    return notes[~is_stray] or notes


def _spellings(notes: Notes) -> list[str]:
    """One name for each pitch class in the key: blue notes are flats, and leading notes sharps."""
    key = notes.key or Key(0)
    flattest = max(key.sharps - (3 if key.minor else 4), -7)
    return [name_at((7 * midi - flattest) % 12 + flattest) for midi in notes.midi.tolist()]


def _places(notes: Notes, beats: Beats) -> np.ndarray:
    """Each note's position in quarter notes, all different and rising. NaN for one to drop."""
    heard = beats.to_quarters(notes.onset)
    pace = np.diff(beats.to_seconds(heard[:, None] + [-0.5, 0.5]))  # seconds for a quarter note
    heard = heard - _habit(heard) if beats.swing is None else heard
    places = (np.rint(heard / _STEP)[:, None] + _CHOICES) * _STEP
    on_beat, on_eighth = places % beats.metre.beat_length == 0, places % 0.5 == 0
    miss = np.abs(heard[:, None] - places)
    if not beats.metre.compound:  # a late second eighth is still an eighth
        if_swung = np.abs(heard[:, None] - (places // 1 + _SWUNG)) + 0.05
        miss = np.where(places % 1 == 0.5, np.minimum(miss, if_swung), miss)
    costs = (miss * pace / _STRAY) ** 2 / 2 + np.select(
        [on_beat, on_eighth], [0, _OFFBEAT], _SIXTEENTH
    )
    # A note too short to be sung on its own is cheap to drop.
    dropping = _DROPPED * ((notes.offset - notes.onset) / 0.13).clip(0.5, 3)

    # For each place at which the last kept note may lie: the least cost, and the places so far.
    paths: dict[float, tuple[float, Trail]] = {-np.inf: (0.0, None)}
    for options, prices, drop in zip(
        places.tolist(), costs.tolist(), dropping.tolist(), strict=True
    ):
        following = {last: (cost + drop, (np.nan, trail)) for last, (cost, trail) in paths.items()}
        for place, price in zip(options, prices, strict=True):
            if earlier := [path for last, path in paths.items() if last < place]:
                cost, trail = min(earlier, key=_cost)
                if place not in following or cost + price < following[place][0]:
                    following[place] = cost + price, (place, trail)
        paths = dict(sorted(following.items(), key=lambda item: item[1][0])[:8])
    trail, found = min(paths.values(), key=_cost)[1], []
    while trail:
        place, trail = trail
        found.append(place)
    return np.array(found[::-1])


def _cost(path: tuple[float, Trail]) -> float:
    return path[0]


def _habit(heard: np.ndarray) -> float:
    """By how many quarter notes the singer is usually behind the eighths."""
    mean = np.exp(2j * np.pi * heard / 0.5).mean()
    return float(np.clip(np.angle(mean) / (2 * np.pi) * 0.5, -0.1, 0.1) * (abs(mean) > 0.2))


def _ends(start: np.ndarray, heard: np.ndarray, beats: Beats) -> np.ndarray:
    """A note lasts until the next. If a beat or more of rest is left, it ends on a beat."""
    beat, following = beats.metre.beat_length, np.append(start[1:], np.inf)
    next_beat = (start // beat + 1) * beat
    on_a_beat = np.maximum(np.floor(heard / beat + 0.65) * beat, next_beat)
    return np.where(following - on_a_beat < min(beat, 1), following, on_a_beat)


def _in_the_key(notes: Notes) -> Notes:
    """Move short notes that suit neither the key nor their chord to the better neighbour."""
    if notes.key is None:
        return notes
    in_key = np.isin((np.arange(12) - 7 * notes.key.sharps) % 12, _MAJOR)
    in_chord = _chord_tones(notes)
    rows, lengths = np.arange(len(notes)), notes.offset - notes.onset
    usual = np.bincount(notes.midi % 12, lengths, 12) / lengths.sum()
    is_slip = ~in_key[notes.midi % 12] & ~in_chord[rows, notes.midi % 12] & (lengths < _HELD)
    # A blue note, or a minor key's leading note, is sung too often to be a slip.
    is_slip &= usual[notes.midi % 12] < 0.08
    neighbours = (notes.midi[:, None] + [-1, 1]).clip(0, 127)
    around = np.column_stack([np.roll(notes.midi, 1), np.roll(notes.midi, -1)])
    is_repeated = (neighbours[:, :, None] == around[:, None]).any(axis=2)
    merit = (
        in_chord[rows[:, None], neighbours % 12] + 0.6 * is_repeated + 3 * usual[neighbours % 12]
    )
    return notes.replace(midi=np.where(is_slip, neighbours[rows, merit.argmax(axis=1)], notes.midi))


def _chord_tones(notes: Notes) -> np.ndarray:
    """Notes x pitch classes: the tones of the chord in the middle of each note."""
    tones, middles = np.zeros((len(notes), 12), bool), (notes.onset + notes.offset) / 2
    for start, end, label in notes.chords or ():
        if chord := parse_chord(label):
            tones[(middles >= start) & (middles < end)] = chord.pitch_classes()
    return tones
