"""A song's notes, each with its part."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mirost.core.data import Activations
from mirost.core.options import checked_options
from mirost.decoders import drums
from mirost.decoders.assembly import Seconds, Sensitivity, frame_step, velocity
from mirost.decoders.lines import Line
from mirost.decoders.onsets import INAUDIBLE, Onsets
from mirost.errors import RecipeError
from mirost.notes import Midi, Notes
from mirost.notes.frames import target_pitches
from mirost.notes.parts import DRUMS

LINES = (
    Line("voice", reach=3, threshold=0.18, repeat=0.7, key_weight=0.3, scoop=7, advice=0.7),
    Line("bass", reach=3, threshold=0.4, repeat=0.65, key_weight=0, depth=4),
)

# A part plays where, within ten seconds, so many of its notes are sure; and for a while around.
_STRETCH, _AROUND = 10.0, 30.0
_FEWEST = {"voice": 6, "bass": 5, DRUMS: 8}
_SURE = {"voice": 0.6, "bass": 0.7, DRUMS: 0.65}
_DEEP = 50  # a line that never goes down to this note is no bass
_TOM = 45  # a guitar's low, muted notes pass for toms, so those alone are no sign of a kit


@checked_options
class Song:
    """Give each note the part voice, bass, drums or other. Voice and bass are one line each.

    Options:
        sensitivity: From 0 to 1; higher finds quieter notes, and more false ones.
        min_length: Shorter notes are dropped, in seconds. Drums are kept.
        lowest: The lowest note kept, as a MIDI number. Drums are kept.
        highest: The highest note kept.
    """

    def __init__(
        self,
        *,
        sensitivity: Sensitivity = 0.5,
        min_length: Seconds = 0.05,
        lowest: Midi = 0,
        highest: Midi = 127,
    ) -> None:
        self._all = Onsets(
            sensitivity=sensitivity, min_length=min_length, lowest=lowest, highest=highest
        )
        self._strictness = 1.8 - 1.6 * sensitivity

    def __call__(self, blocks: Iterator[Activations]) -> Notes:
        summary = _Summary()
        pitched = self._all(map(summary.take, blocks))
        usual = np.bincount(pitched.midi % 12, minlength=12) / max(1, len(pitched))
        found = {
            line.part: line.notes(summary.of(line.part), usual, self._strictness) for line in LINES
        }
        if DRUMS in summary.frames:
            found[DRUMS] = drums.hits(summary.of(DRUMS), self._strictness)
        parts = [self._part(name, rows, summary) for name, rows in found.items()]
        for line in parts[: len(LINES)]:
            pitched = pitched[~_doubles(pitched, line)]
        return Notes.join([*parts, pitched.replace(part="other")])

    def _part(self, name: str, rows: np.ndarray, summary: _Summary) -> Notes:
        onset, offset = (summary.start + summary.step * rows[:, :2].T).clip(0).round(4)
        midi, amplitude, confidence = rows[:, 2:].T
        kept = (amplitude > INAUDIBLE) & (offset > onset)
        if name != DRUMS:
            kept &= (midi >= self._all.lowest) & (midi <= self._all.highest)
            kept &= offset - onset >= self._all.min_length
        sure = confidence > _SURE[name]
        if name == "bass":
            sure &= midi <= _DEEP
        elif name == DRUMS:
            sure &= midi != _TOM
        kept &= _plays(onset, onset[sure], _FEWEST[name])
        if not kept.any():
            return Notes().replace(part=name)
        velocities = velocity(amplitude, np.quantile(amplitude[kept], 0.98))
        return Notes(np.column_stack([onset, offset, midi, velocities])[kept]).replace(part=name)


class _Summary:
    """The few numbers a frame that the parts are read from, gathered as the blocks go by."""

    def __init__(self) -> None:
        self.frames: dict[str, list[np.ndarray]] = defaultdict(list)

    def take(self, block: Activations) -> Activations:
        if "voice_onset" not in block.layers or block.times is None:
            raise RecipeError("Finding parts needs the unmixer 'song'; extend the recipe 'song'.")
        if not self.frames:
            self.start, self.step = block.times[0], frame_step(block)
            self.pitches = target_pitches(block)
        for line in LINES:
            self.frames[line.part].append(line.summarise(block, self.pitches))
        if "drums_onset" in block.layers:
            self.frames[DRUMS].append(drums.summarise(block, self.pitches))
        return block

    def of(self, part: str) -> np.ndarray:
        return np.concatenate(self.frames.pop(part))


def _plays(onset: np.ndarray, sure: np.ndarray, fewest: int) -> np.ndarray:
    """Which notes lie near a stretch that is rich in `sure` ones. The others are mistaken."""
    if len(sure) >= max(2, 0.75 * len(onset)):  # as in a clip too short for the count
        return np.ones(len(onset), bool)
    sure = np.sort(sure)
    rich = sure[np.searchsorted(sure, sure + _STRETCH) - np.arange(len(sure)) >= fewest]
    return np.searchsorted(rich, onset + _AROUND) > np.searchsorted(rich, onset - _AROUND)


def _doubles(notes: Notes, line: Notes) -> np.ndarray:
    """Which notes are the line's again: they start within one of its notes, at that pitch."""
    if not len(line):
        return np.zeros(len(notes), bool)
    reach = 1 if line.part is not None and line.part[0] == "voice" else 0  # a scoop or a vibrato
    doubled = np.zeros(len(notes), bool)
    for early in (0.0, 0.1):
        last = (np.searchsorted(line.onset, notes.onset + early) - 1).clip(0)
        within = (line.onset[last] < notes.onset + 0.1) & (notes.onset < line.offset[last])
        doubled |= within & (np.abs(notes.midi - line.midi[last]) <= reach)
    return doubled
