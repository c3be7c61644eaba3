"""The piano roll over the spectrogram, with lanes for the drums and the pedal."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Spectra
from mirost.core.display import ACCENT, PAPER, TEXT
from mirost.evaluators.transcription import Transcription, match_notes
from mirost.notes import Notes, note_name
from mirost.notes.beats import Beats
from mirost.notes.bends import bend_at
from mirost.notes.chords import Chords
from mirost.notes.parts import KIT, by_part, is_drum, pitched
from mirost.notes.pedal import sustained
from mirost.pictures.canvas import colour_map, picture, printable
from mirost.pictures.spectrogram import COLOURS, HIGHEST, LOWEST, Spectrogram, spectrogram

_MARKS = {"hit": ACCENT, "false": "#ff4d7e", "missed": "none"}
# Each differs from the others in lightness too, for those who see few colours.
_PARTS = {"": ACCENT, "other": ACCENT, "voice": "#f0549c", "bass": "#b8ffe3"}
_FURTHER = (ACCENT, "#f0549c", "#b8ffe3", "#a78bfa", "#ff8552", "#8fd14f")
_INCHES_A_SECOND, _NARROWEST, _WIDEST = 0.4, 11, 60
_INCHES_A_NOTE, _INCHES_A_LANE = 0.065, 0.17
_IN_TUNE = 0.2  # semitones; a smaller bend would only stripe its note
_MOST_LINES = 8  # of beats or bars in an inch; more would hide the notes


def draw_roll(
    path: Path | None,
    notes: Notes,
    blocks: Iterator[Spectra] | None,
    title: str,
    reference: Notes | None = None,
    inputs: Iterable[Path] = (),
) -> Any:
    """Draw the notes over any spectra. A longer recording gets a wider picture, up to a limit."""
    levels, start, step = _blank(notes, reference) if blocks is None else spectrogram(blocks, 4096)
    end, tones = start + step * (levels.shape[1] - 0.5), pitched(notes)
    if reference is None:
        groups = {name: tones[rows] for name, rows in by_part(tones).items()}
        spare = itertools.cycle([one for one in _FURTHER if one not in map(_PARTS.get, groups)])
        fills = {name: _PARTS.get(name) or next(spare) for name in groups}
    else:
        # Of an excerpt, only the notes that begin inside it could have been found.
        inside = (start - step <= reference.onset) & (reference.onset < end)
        groups, fills = compare(pitched(reference[inside]), tones), _MARKS
    pitches, lanes = np.concatenate([group.midi for group in groups.values()]), _lanes(notes)
    bottom, top = pitches.min(initial=55) - 3.5, pitches.max(initial=67) + 12.5
    width = np.clip(_INCHES_A_SECOND * (end - start), _NARROWEST, _WIDEST)
    heights = [_INCHES_A_NOTE * (top - bottom), _INCHES_A_LANE * len(lanes)][: 1 + bool(lanes)]
    with picture(path, width, 0.9 + sum(heights), inputs) as sheet:
        panels = sheet.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[
            :, 0
        ]
        axes, extent = panels[0], (start - step / 2, end, LOWEST - 0.5, HIGHEST + 0.5)
        colours = {"cmap": colour_map(*COLOURS), "vmin": 0, "vmax": 255}
        axes.imshow(levels, origin="lower", aspect="auto", extent=extent, **colours)
        # A dark edge parts repeated notes, but would hide the short ones of a long recording.
        gap = 0.5 if width < _WIDEST else 0
        if tones.pedal is not None:
            axes.add_collection(note_bars(sustained(tones), fc=ACCENT, alpha=0.4, lw=0))
        for kind, group in groups.items():
            label, fill = f"{len(group)} {printable(kind)[:30] or 'notes'}", fills[kind]
            edge = {"ec": "white", "lw": 0.9} if fill == "none" else {"ec": PAPER, "lw": gap}
            axes.add_collection(note_bars(group, label=label, fc=fill, **edge))
        _draw_bends(axes, tones)
        if notes.chords is not None:
            _draw_chords(axes, notes.chords, closest=0.3 * (end - start) / width)
        octaves = range(0, 128, 12)
        axes.set_yticks(octaves, [note_name(midi) for midi in octaves])
        axes.grid(axis="y", color="white", alpha=0.08)
        axes.set(xlim=(max(extent[0], 0), end), ylim=(bottom, top), axisbelow=True)
        axes.set_title(" · ".join(filter(None, [printable(title), *_signature(notes)])))
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0)
        if lanes:
            _draw_lanes(panels[1], lanes)
        if notes.beats is not None:
            for panel in panels:
                _draw_beats(panel, notes.beats, _MOST_LINES * width)
        panels[-1].set_xlabel("seconds")
    return sheet


def _blank(notes: Notes, reference: Notes | None) -> Spectrogram:
    """One silent cell that is as long as the notes."""
    seconds = Notes.join([notes, reference or Notes()]).offset.max(initial=1)
    return Spectrogram(np.zeros((1, 1), np.uint8), seconds / 2, seconds)


def compare(reference: Notes, notes: Notes) -> dict[str, Notes]:
    """The notes that are hit and false, and the reference's that are missed, by their onsets."""
    pairs = match_notes(reference, notes, Transcription().onset_tolerance, None)
    wanted, found = np.zeros(len(reference), bool), np.zeros(len(notes), bool)
    wanted[[pair[0] for pair in pairs]] = found[[pair[1] for pair in pairs]] = True
    return {"hit": notes[found], "false": notes[~found], "missed": reference[~wanted]}


def _signature(notes: Notes) -> list[str]:
    beats = [] if notes.beats is None else [notes.beats.metre, f"{notes.beats.tempo:.0f} a minute"]
    return [str(one) for one in [*beats, notes.key] if one is not None]


def _lanes(notes: Notes) -> dict[str, np.ndarray]:
    """From the bottom up: the pedal's spans, and the times of each drum's hits."""
    hits = notes[is_drum(notes)]
    kinds = {name: np.isin(hits.midi, keys) for name, keys in KIT.items()}
    kinds["other"] = ~np.any(list(kinds.values()), axis=0)
    drums = {name: hits.onset[rows] for name, rows in kinds.items() if rows.any()}
    return drums if notes.pedal is None else {"pedal": notes.pedal, **drums}


def _draw_lanes(axes: Any, lanes: dict[str, np.ndarray]) -> None:
    for row, (name, times) in enumerate(lanes.items()):
        if name == "pedal":
            spans = np.column_stack([times[:, 0], times[:, 1] - times[:, 0]])
            axes.broken_barh(spans, (row - 0.25, 0.5), fc=TEXT, ec=PAPER, lw=0.5)
        else:
            axes.plot(times, np.full(len(times), row), "d", color="#eef1fb", ms=4, mew=0)
    axes.set_yticks(range(len(lanes)), list(lanes))
    axes.set_ylim(-0.6, len(lanes) - 0.4)


def _draw_beats(axes: Any, beats: Beats, most: float) -> None:
    for times, alpha in ((beats.time[beats.number > 1], 0.12), (beats.downbeats, 0.5)):
        if len(times) <= most:
            across = {"transform": axes.get_xaxis_transform(), "zorder": 0.9}
            axes.vlines(times, 0, 1, color="white", alpha=alpha, lw=0.8, **across)


def _draw_chords(axes: Any, chords: Chords, closest: float) -> None:
    """Each symbol along the top. One within `closest` seconds of the last goes a row lower."""
    style = {"transform": axes.get_xaxis_transform(), "va": "top", "clip_on": True}
    style |= {"color": "#eef1fb", "fontweight": "bold", "bbox": {"fc": PAPER, "lw": 0, "pad": 1.5}}
    last_in_row = {0.98: -np.inf, 0.91: -np.inf}  # by the row's height
    for start, symbol in zip(chords.start, chords.symbols, strict=True):
        if free := [height for height, last in last_in_row.items() if start - last > closest]:
            axes.text(start, free[0], symbol, **style)
            last_in_row[free[0]] = start


def _draw_bends(axes: Any, notes: Notes) -> None:
    from matplotlib.collections import LineCollection

    lines = []
    for row, curve in enumerate(() if notes.bend is None else notes.bend):
        if np.abs(curve[:, 1]).max(initial=0) < _IN_TUNE:
            continue
        onset, offset, midi, _ = notes[row]
        ages = np.r_[0, curve[:, 0], offset - onset].clip(0, offset - onset)
        lines.append(np.column_stack([onset + ages, midi + bend_at(notes, row, ages)]))
    # Dark beneath light, to show on a note and off it.
    for colour, thickness in ((PAPER, 1.7), ("white", 0.7)):
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=thickness))


def note_bars(notes: Notes, **style: Any) -> Any:
    """A rectangle for each note, as a matplotlib collection."""
    from matplotlib.collections import PolyCollection

    x = np.column_stack([notes.onset, notes.offset, notes.offset, notes.onset])
    y = notes.midi[:, None] + np.array([-0.5, -0.5, 0.5, 0.5])
    return PolyCollection(list(np.stack([x, y], axis=-1)), **style)
