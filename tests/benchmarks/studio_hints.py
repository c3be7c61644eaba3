"""How much the studio's doubts, outlines and drawn notes help, on recordings with true notes.

python tests/benchmarks/studio_hints.py RECIPE RECORDING...

Each recording has its notes beside it in a .tsv file. A note is right if it starts within 50 ms.
With the recipe `song` only the voice is judged, within 100 ms.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from mir_eval.transcription import match_notes

import mirost
from mirost.core.recipe import Recipe
from mirost.notes import midi_to_hz
from mirost.plugins import load_plugins
from mirost.studio.drawing import fit_note
from mirost.studio.hints import find_hints
from mirost.studio.song import Song

RECIPE = Recipe.load(sys.argv[1], load_plugins())
PART, WITHIN = ("voice", 0.1) if sys.argv[1] == "song" else ("", 0.05)


def matched(one, other, within=WITHIN):
    """For each of two tables, which of its notes the other has."""
    tables = [(np.c_[n.onset, n.offset + 1e-3], midi_to_hz(n.midi)) for n in (one, other)]
    pairs = match_notes(*tables[0], *tables[1], onset_tolerance=within, offset_ratio=None)
    rows = np.array(pairs, int).reshape(-1, 2).T
    return [np.isin(np.arange(len(n)), row) for n, row in zip((one, other), rows, strict=True)]


def measure(path):
    analysis, truth = Song(path).analysis("", RECIPE), mirost.read_notes(path.with_suffix(".tsv"))

    def decode(settings):
        notes = analysis.notes(RECIPE.set(settings))
        return notes[notes.part == PART] if PART else notes

    notes = decode({})
    right, found = matched(notes, truth)
    faint, doubts = find_hints(notes, decode, 0.5, analysis.activations)
    rows, missed = np.array([row for row, _ in doubts], int), truth[~found]
    ghosts = np.array([row for row, reason in doubts if "partial" in reason], int)
    free = [
        not (
            (notes.midi == midi) & (notes.onset < offset - 0.04) & (notes.offset > onset + 0.01)
        ).any()
        for onset, offset, midi, _ in faint
    ]
    accepted, outlined = matched(faint[np.array(free, bool)], missed)
    clicks = missed.onset + np.minimum(0.15, (missed.offset - missed.onset) / 2)
    drawn = [
        fit_note(analysis.activations, *click, PART)
        for click in zip(clicks, missed.midi, strict=True)
    ]
    return {
        "notes that are wrong": ~right,
        "notes that are doubted": np.isin(np.arange(len(notes)), rows),
        "doubts that are wrong notes": ~right[rows],
        "likely ghosts that are wrong notes": ~right[ghosts],
        "wrong notes that are doubted": np.isin(np.flatnonzero(~right), rows),
        "outlines that are true notes": accepted,
        "missed notes that have an outline": outlined,
        "missed notes that start right when drawn": np.abs([n.onset for n in drawn] - missed.onset)
        <= 0.05,
        "the same, if they started at the click": clicks - missed.onset <= 0.05,
    }


if __name__ == "__main__":
    pooled = defaultdict(list)
    for recording in sys.argv[2:]:
        for name, outcomes in measure(Path(recording)).items():
            pooled[name].extend(outcomes)
    for name, outcomes in pooled.items():
        if outcomes:
            print(f"{name:42} {np.mean(outcomes):.0%} of {len(outcomes)}")
