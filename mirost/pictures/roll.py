"""The piano roll over the spectrogram."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Spectra
from mirost.core.display import ACCENT, PAPER
from mirost.evaluators.transcription import Transcription, match_notes
from mirost.notes import Notes, note_name
from mirost.pictures.canvas import colour_map, picture, printable
from mirost.pictures.spectrogram import COLOURS, HIGHEST, LOWEST, spectrogram

_FILLS = {"notes": ACCENT, "hit": ACCENT, "false": "#ff4d7e", "missed": "none"}
_INCHES_A_SECOND, _NARROWEST, _WIDEST = 0.4, 11, 60


def draw_roll(
    path: Path,
    notes: Notes,
    blocks: Iterator[Spectra],
    title: str,
    reference: Notes | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """Draw the notes over the spectra. A longer recording gets a wider picture, up to a limit."""
    levels, start, step = spectrogram(blocks, 4096)
    end = start + step * (levels.shape[1] - 0.5)
    groups = {"notes": notes}
    if reference is not None:
        # Of an excerpt, only the notes that begin inside it could have been found.
        groups = compare(
            Notes(note for note in reference if start - step <= note.onset < end), notes
        )
    pitches = np.concatenate([group.midi for group in groups.values()])
    bottom, top = pitches.min(initial=55) - 3.5, pitches.max(initial=67) + 12.5
    width = np.clip(_INCHES_A_SECOND * (end - start), _NARROWEST, _WIDEST)
    with picture(path, width, 0.9 + 0.065 * (top - bottom), inputs) as sheet:
        axes = sheet.subplots()
        extent = (start - step / 2, end, LOWEST - 0.5, HIGHEST + 0.5)
        colours = {"cmap": colour_map(*COLOURS), "vmin": 0, "vmax": 255}
        axes.imshow(levels, origin="lower", aspect="auto", extent=extent, **colours)
        # A dark edge parts repeated notes, but would hide the short ones of a long recording.
        gap = 0.5 if width < _WIDEST else 0
        for kind, group in groups.items():
            edge = {"ec": "white", "lw": 0.9} if kind == "missed" else {"ec": PAPER, "lw": gap}
            axes.add_collection(_bars(group, label=f"{len(group)} {kind}", fc=_FILLS[kind], **edge))
        octaves = range(0, 128, 12)
        axes.set_yticks(octaves, [note_name(midi) for midi in octaves])
        axes.grid(axis="y", color="white", alpha=0.08)
        axes.set(xlim=(max(extent[0], 0), end), ylim=(bottom, top), axisbelow=True)
        axes.set(xlabel="seconds", title=printable(title))
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)


def compare(reference: Notes, notes: Notes) -> dict[str, Notes]:
    """The notes that are hit and false, and the reference's that are missed, by their onsets."""
    pairs = match_notes(reference, notes, Transcription().onset_tolerance, None)
    wanted, found = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    return {
        "hit": Notes(note for n, note in enumerate(notes) if n in found),
        "false": Notes(note for n, note in enumerate(notes) if n not in found),
        "missed": Notes(note for n, note in enumerate(reference) if n not in wanted),
    }


def _bars(notes: Notes, **style: Any) -> Any:
    from matplotlib.collections import PolyCollection

    x = np.column_stack([notes.onset, notes.offset, notes.offset, notes.onset])
    y = notes.midi[:, None] + np.array([-0.5, -0.5, 0.5, 0.5])
    return PolyCollection(list(np.stack([x, y], axis=-1)), **style)
