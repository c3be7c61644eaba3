"""How much the studio's doubts, outlines and drawn notes help, on recordings with true notes."""

import numpy as np
from mir_eval.transcription import match_notes
from pages import percent

import mirost
from mirost.core.recipe import Recipe
from mirost.notes import midi_to_hz
from mirost.plugins import load_plugins
from mirost.studio.drawing import fit_note
from mirost.studio.hints import find_hints
from mirost.studio.song import Song

# Each column's set, its recipe, the part that is judged, and the seconds that an onset may be off.
COLUMNS = {
    "Piano": ("piano", "default", "", 0.05),
    "A song's voice": ("song", "song", "voice", 0.1),
}


def matched(one, other, within):
    """For each of two tables, which of its notes the other has."""
    tables = [(np.c_[n.onset, n.offset + 1e-3], midi_to_hz(n.midi)) for n in (one, other)]
    pairs = match_notes(*tables[0], *tables[1], onset_tolerance=within, offset_ratio=None)
    rows = np.array(pairs, int).reshape(-1, 2).T
    return [np.isin(np.arange(len(n)), row) for n, row in zip((one, other), rows, strict=True)]


def measure(path, recipe, part, within):
    recipe = Recipe.load(recipe, load_plugins())
    analysis, truth = Song(path).analysis("", recipe), mirost.read_notes(path.with_suffix(".tsv"))

    def decode(settings):
        notes = analysis.notes(recipe.set(settings))
        return notes[notes.part == part] if part else notes

    notes = decode({})
    right, found = matched(notes, truth, within)
    faint, doubts = find_hints(notes, decode, 0.5, analysis.activations)
    rows, missed = np.array([row for row, _ in doubts], int), truth[~found]
    free = [
        not (
            (notes.midi == midi) & (notes.onset < offset - 0.04) & (notes.offset > onset + 0.01)
        ).any()
        for onset, offset, midi, _ in faint
    ]
    accepted, outlined = matched(faint[np.array(free, bool)], missed, within)
    clicks = missed.onset + np.minimum(0.15, (missed.offset - missed.onset) / 2)
    drawn = [
        fit_note(analysis.activations, *click, part)
        for click in zip(clicks, missed.midi, strict=True)
    ]
    starts_right = np.abs([note.onset for note in drawn] - missed.onset) <= 0.05
    return {
        "Wrong among all notes": ~right,
        "Wrong among the doubts": ~right[rows],
        "Wrong notes that are doubted": np.isin(np.flatnonzero(~right), rows),
        "Outlines that are true notes": accepted,
        "Missed notes that have an outline": outlined,
        "Missed notes that start right when added by a click up to 150 ms late": starts_right,
        "The same, if they started at the click": clicks - missed.onset <= 0.05,
    }


def usefulness(bench):
    columns = [
        [measure(sound, *how) for sound in bench.sounds(name)] for name, *how in COLUMNS.values()
    ]

    def cell(clips, name):
        whole, other = (
            np.concatenate([one[name] for one in some]) for some in (clips, clips[1::2])
        )
        return f"{percent(whole.mean())} ({percent(other.mean())})"

    yield "Share", *COLUMNS
    for name in columns[0][0]:
        yield name, *(cell(clips, name) for clips in columns)
