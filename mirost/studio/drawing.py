"""The start and the end of a note that the user asks for, from the activations around it."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from mirost.core.data import Activations
from mirost.notes import Note
from mirost.notes.frames import target_pitches
from mirost.notes.parts import DRUMS

_BEFORE, _AFTER = 2.0, 6.0  # seconds that are looked at
_AIM = 0.08  # seconds by which a click may miss
_EARLIER = 0.2  # and by which it may follow an onset that left no trace at its pitch
_WITH_OTHERS = 0.2  # the weight of other pitches' onsets: most missed notes are in chords
_FADED = 0.35  # of the activation under the click
_TRACE = 0.02  # of the strongest activation around; below it, nothing is there to fit
_PLAIN, _SHORTEST = 0.25, 0.1  # seconds


def fit_note(
    activations: Activations, time: float, midi: int | None, part: str, taken: Collection[int] = ()
) -> Note:
    """The note that sounds at a time. Without a pitch, the strongest that is not `taken`."""
    assert activations.times is not None
    time = float(np.clip(time, 0, activations.times[-1]))
    first, last = np.searchsorted(activations.times, (time - _BEFORE, time + _AFTER))
    window, pitches = activations[first:last], target_pitches(activations)
    times, aimed = activations.times[first:last], _near(activations.times[first:last], time)
    onsets = window.layers.get(f"{part}_onset", window.layers.get("onset"))
    if onsets is None:
        onsets = np.diff(window.values, prepend=window.values[:, :1]).clip(0)
    sounding = onsets if part == DRUMS else window.layers.get(part, window.values)
    levels = sounding[:, aimed].max(axis=1)
    if midi is None:
        midi = int(pitches[np.argmax(np.where(np.isin(pitches, list(taken)), -1, levels))])
    row = int(np.argmax(pitches == midi))
    length = _SHORTEST if part == DRUMS else _PLAIN
    start, end, strengths = time, None, _WITH_OTHERS * onsets.max(axis=0)
    if pitches[row] == midi and levels[row] > _TRACE * sounding.max():
        peak = aimed[np.argmax(sounding[row, aimed])]
        quiet = np.r_[-1, np.flatnonzero(sounding[row] < _FADED * levels[row]), len(times) - 1]
        start, end = times[quiet[quiet < peak][-1] + 1], times[quiet[quiet >= peak][0]]
        strengths = strengths + onsets[row]

    # A repeated note sounds on without a gap, so it starts at the last strong onset.
    strengths[(times < min(start - _AIM, time - _EARLIER)) | (times > time + _AIM / 2)] = 0
    rising = np.diff(strengths, prepend=0) >= 0
    strong = (strengths >= 0.5 * strengths.max()) & (strengths > _TRACE * onsets.max())
    onset = float(np.r_[time, times[rising & strong]][-1])
    offset = onset + length if end is None else max(float(end), onset + _SHORTEST)
    return Note(round(onset, 4), round(offset, 4), midi)


def _near(times: np.ndarray, time: float) -> np.ndarray:
    distances = np.abs(times - time)
    return np.flatnonzero(distances <= max(_AIM, distances.min()))
