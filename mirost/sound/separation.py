"""Taking notes out of a recording: a range of pitches, some parts, or any that are chosen."""

from __future__ import annotations

import functools
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

import numpy as np

from mirost.core.data import Activations, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.core.refining import Context, Refiners
from mirost.errors import MirostWarning, RecipeError, suggest
from mirost.notes import Notes, check_range, midi_to_hz
from mirost.notes.frames import piano_roll, target_pitches
from mirost.notes.parts import KIT, by_part, is_drum, pitched
from mirost.notes.pedal import sustained
from mirost.notes.scale import parse_pitch
from mirost.notes.status import MISSING
from mirost.readers.audio import Audio, Recording
from mirost.sound.masking import Parts as Parts
from mirost.sound.masking import Targets, mask
from mirost.sound.timbres import DRUMS, TIMBRES, UNEXPLAINED
from mirost.transport.plans import Partials

_DASH = re.compile(r"(?<=\d)\s*[-\u2013]\s*")  # not the one in C-1
_SONG = ("voice", "bass", "drums", "other")
_EARLY = 0.04  # seconds before its onset from which the window hears a note
_DECODED = 0.4  # the activity that a note adds to what the activations show of it
_CONTRAST = 1.5  # between ranges of pitch; parts are less sure, and get the softer mask of 1


def parse_pitches(pitches: str | Iterable[int]) -> list[int]:
    """The MIDI numbers that a text such as "21-59" or "A0-B3,72" names."""
    if not isinstance(pitches, str):
        pitches = ",".join(map(str, pitches if isinstance(pitches, Iterable) else [pitches]))
    chosen: list[int] = []
    for text in pitches.split(","):
        ends = _DASH.split(text.strip(), 1)
        lowest, highest = parse_pitch(ends[0]), parse_pitch(ends[-1])
        check_range(lowest, highest)
        chosen += range(lowest, highest + 1)
    return chosen


def choose(
    pitches: str | Iterable[int] | None,
    parts: Sequence[str],
    *,
    has_score: bool = False,
    instruments: Sequence[str] = (),
) -> tuple[Callable[[Pipeline, Recording], Iterator[Parts]], str]:
    """How to split for the pitches or the parts, whichever are given, and the recipe that suits."""
    if (pitches is None) == (not parts):
        raise RecipeError("Give either pitches or parts, as in --pitches A0-B3 or --part voice.")
    if has_score and not parts:
        raise RecipeError("A score says which notes a part has; name one, as in --part violin.")
    if pitches is None:
        split = functools.partial(split_parts, names=parts, instruments=instruments)
        return split, "default" if has_score or instruments else "song"
    if instruments:
        raise RecipeError("Instruments are separated by their parts; give --part, not --pitches.")
    return functools.partial(split_pitches, pitches=parse_pitches(pitches)), "default"


def audio_reader(pipeline: Pipeline) -> Audio:
    """The recipe's reader, which chooses the track and the excerpt."""
    if not isinstance(reader := pipeline.stage("reader"), Audio):
        raise RecipeError("Separating needs the reader 'audio'; use a recipe for recordings.")
    return reader


def split_pitches(pipeline: Pipeline, recording: Recording, pitches: list[int]) -> Iterator[Parts]:
    """The notes with these pitches, and the rest."""
    reader = audio_reader(pipeline)
    heard = _Heard(pipeline.activations(reader.signal(recording)))
    if not (chosen := np.isin(heard.midi, pitches)).any():
        raise RecipeError(
            f"The recipe knows only the notes {heard.midi.min():g} to {heard.midi.max():g}; choose "
            "pitches among them."
        )
    targets = Targets(lambda axis: Partials(axis, heard.hertz).kernel, chosen, heard.at, _CONTRAST)
    return mask(recording, reader.start, reader.end, targets)


def split_parts(
    pipeline: Pipeline, recording: Recording, names: Sequence[str], instruments: Sequence[str] = ()
) -> Iterator[Parts]:
    """The parts with these names, in any case, and the rest. Any `instruments` share the notes."""
    reader = audio_reader(pipeline)
    signal, names = reader.signal(recording), [name.strip().lower() for name in names]
    notes = pipeline.run(signal, expect=Notes)
    if from_a_score := "status" in notes.columns:
        notes = notes[notes.status != MISSING]
    if instruments:
        band = Recipe(pipeline.recipe.registry).with_refiners(
            [{"name": "instruments", "names": list(instruments)}]
        )
        notes = Refiners(band.refiners)(notes, Context(signal))
    parts = {name.lower(): rows for name, rows in by_part(notes).items()}
    if len(notes) and notes.part is None:
        raise RecipeError(
            f"These notes have no parts, so none is '{names[0]}'; use the recipe 'song', or a "
            "score that names its parts."
        )
    chosen = np.zeros(len(notes), bool)
    known = {*parts, *map(str.lower, instruments), *(() if from_a_score else _SONG)} - {""}
    for name in names:
        if name not in known:
            raise RecipeError(f"There is no part '{name}'; {suggest(name, known)}")
        if name not in parts:
            warnings.warn(f"No note is in the part '{name}'.", MirostWarning, stacklevel=2)
        chosen[parts.get(name, [])] = True
    blocks, sides = pipeline.activations(signal), (notes[chosen], notes[~chosen])
    return split_notes(blocks, recording, *sides, reader.start, reader.end, whole=names)


def split_notes(
    blocks: Iterable[Activations],
    recording: Recording,
    chosen: Notes,
    others: Notes,
    start: float = 0.0,
    end: float | None = None,
    whole: Collection[str] = (),
) -> Iterator[Parts]:
    """The `chosen` notes, and the rest: the `others`, and all else that the activations show.

    Of the parts that are chosen `whole`, what the activations show goes with the chosen notes.
    """
    heard = _Heard(iter(blocks))
    sides = {True: sustained(chosen), False: sustained(others)}
    layers = {name: name for name in TIMBRES}
    if not layers.keys() <= heard.layers:
        layers, whole = {"other": "values"}, ()
    groups = {
        (taken, name): notes
        for taken, side in sides.items()
        for name, notes in _by_timbre(side).items()
        if len(notes) or (name in layers and taken == (name in whole))
    }

    def kernel(axis: np.ndarray) -> np.ndarray:
        hertz = np.maximum(axis, 1)[:, None]
        tones = [TIMBRES[name](hertz, heard.hertz) for _, name in groups]
        noises = [band(hertz) for band, _ in DRUMS.values()] * 2 + [UNEXPLAINED(hertz)]
        return np.hstack([*tones, *noises], dtype=np.float32) + 1e-9

    def activity(times: np.ndarray) -> np.ndarray:
        rows, keys = [], heard.midi.clip(0, 127)
        # Where a chosen note lies, the activations show that note, and not one of the rest.
        elsewhere = True if whole else ~_roll(sides[True], times)[keys]
        for (taken, name), notes in groups.items():
            rows.append(_DECODED * _roll(notes, times)[keys])
            if name in layers and taken == (name in whole):
                rows[-1] += heard.at(times, layers[name]) * (taken or elsewhere)
            elif taken:
                rows[-1] += rows[-1] > 0
        hits = (_hits(side, times) for side in sides.values())
        return np.vstack([*rows, *hits, np.ones(len(times))])

    taken = np.repeat([taken for taken, _ in groups], len(heard.midi))
    taken = np.r_[taken, np.arange(2 * len(DRUMS) + 1) < len(DRUMS)]
    return mask(recording, start, end, Targets(kernel, taken, activity, 1))


def _by_timbre(notes: Notes) -> dict[str, Notes]:
    notes = pitched(notes)
    parts = np.full(len(notes), "") if notes.part is None else notes.part
    names = np.where(np.isin(parts, list(TIMBRES)), parts, "other")
    return {name: notes[names == name] for name in TIMBRES}


def _roll(notes: Notes, times: np.ndarray) -> np.ndarray:
    near = pitched(notes[(notes.onset < times[-1] + _EARLY) & (notes.offset > times[0])])
    return piano_roll(near.replace(onset=near.onset - _EARLY), times)


def _hits(notes: Notes, times: np.ndarray) -> np.ndarray:
    rows, drums = [], is_drum(notes)
    for name, (_, seconds) in DRUMS.items():
        onsets = notes.onset[drums & np.isin(notes.midi, KIT[name])]
        begun, over = np.searchsorted(onsets, [times + _EARLY, times - seconds])
        rows.append(begun > over)
    return np.array(rows)


class _Heard:
    """A stream of activations, to be read at later and later times."""

    def __init__(self, blocks: Iterator[Activations]) -> None:
        self._held, self._blocks = next(blocks), blocks
        self.midi, self.layers = target_pitches(self._held), set(self._held.layers)
        self.hertz = midi_to_hz(self.midi) if self._held.positions is None else self._held.positions

    def at(self, times: np.ndarray, layer: str = "values") -> np.ndarray:
        while True:
            assert self._held.times is not None
            self._held = self._held[max(0, int(np.searchsorted(self._held.times, times[0])) - 1) :]
            known = self._held.times
            assert known is not None
            if known[-1] >= times[-1] or (block := next(self._blocks, None)) is None:
                break
            self._held = join([self._held, block])
        stop = int(np.searchsorted(known, times[-1])) + 1
        rows = self._held.layers.get(layer, self._held.values)
        return np.array([np.interp(times, known[:stop], row[:stop]) for row in rows])
