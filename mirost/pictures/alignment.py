"""An alignment: the tempo curve, over a piano roll with the mistakes marked."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.display import ACCENT, PAPER
from mirost.notes import Notes, note_name
from mirost.notes.beats import Beats
from mirost.notes.status import EXTRA, MATCHED, MISSING
from mirost.pictures.canvas import picture, printable
from mirost.pictures.roll import note_bars

_MARKS = {MISSING: ("D", "#6ec6ff"), EXTRA: ("X", "#ff8552")}
_PLAYED = "#56618a"
_INCHES_A_SECOND, _NARROWEST, _WIDEST = 0.15, 11, 40


def draw_alignment(path: Path | None, notes: Notes, title: str, inputs: Iterable[Path] = ()) -> Any:
    """Draw notes that have the column `status`, with the numbers of their bars above."""
    start, end = notes.onset.min(), notes.offset.max()
    width = np.clip(_INCHES_A_SECOND * (end - start), _NARROWEST, _WIDEST)
    with picture(path, width, 6, inputs) as sheet:
        tempo, roll = sheet.subplots(2, sharex=True, height_ratios=(1, 2.6))
        if notes.beats is not None:
            _draw_tempo(tempo, notes.beats)
        matched = notes[notes.status == MATCHED]
        label = f"{len(matched)} {MATCHED}"
        roll.add_collection(note_bars(matched, label=label, fc=_PLAYED, ec=PAPER, lw=0.4))
        for status, (marker, colour) in _MARKS.items():
            wrong = notes[notes.status == status]
            label = f"{len(wrong)} {status}"
            roll.scatter(wrong.onset, wrong.midi, 36, colour, marker, label=label, lw=0)
        roll.set_yticks(range(0, 128, 12), [note_name(midi) for midi in range(0, 128, 12)])
        roll.set(xlim=(start - 0.3, end), ylim=(notes.midi.min() - 3, notes.midi.max() + 3))
        roll.set_xlabel("seconds")
        roll.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
        if "bar" in notes.columns:
            _number_bars(tempo, notes[notes.status != EXTRA], most=int(2.5 * width))
        tempo.set_title(printable(title))
    return sheet


def _draw_tempo(axes: Any, beats: Beats) -> None:
    """The tempo of each beat, faintly, and over it the tempo across a bar's length."""
    counts = beats.position / beats.metre.beat_length
    for reach, style in ((1, {"alpha": 0.35, "lw": 0.8}), (beats.metre.beats, {"lw": 1.6})):
        early, late = slice(None, -reach), slice(reach, None)
        seconds = beats.time[late] - beats.time[early]
        pace = 60 * (counts[late] - counts[early]) / seconds
        axes.plot(beats.time[early] + seconds / 2, pace, color=ACCENT, **style)
    axes.set(ylabel="beats a minute", ylim=(0, 1.8 * beats.tempo))
    axes.grid(axis="y", color="white", alpha=0.08)


def _number_bars(axes: Any, notes: Notes, most: int) -> None:
    # A note of the old bar may be played after the new bar's first, so the numbers can waver.
    firsts = np.flatnonzero(np.diff(notes.bar, prepend=-1) != 0)
    firsts = firsts[np.diff(notes.onset[firsts], prepend=-1) > 0.25]
    shown = firsts[:: -(-len(firsts) // most)]
    above = axes.secondary_xaxis("top")
    above.set_xticks(notes.onset[shown], [f"{bar:g}" for bar in notes.bar[shown]])
    above.set_xlabel("bar")
