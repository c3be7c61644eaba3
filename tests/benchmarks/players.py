"""Each player's notes, a guitar's strings, and how simply an ensemble's rhythm is written."""

import tempfile
from pathlib import Path
from xml.etree import ElementTree

import mir_eval
import numpy as np
from bench import means_of_halves, read_rows, with_refiners

import mirost


def labelled(bench, name):
    return [(sound, read_rows(sound.with_suffix(".tsv"))) for sound in bench.sounds(name)]


def refiners(names):
    return [{"name": "instruments", "names": names}, "strings"]


def heard(sound, names):
    return mirost.transcribe(sound, recipe=with_refiners(*refiners(names)))


def onset_f1(true, found):
    """Both are lists of an onset and whatever else must be the same."""
    hits = 0
    for kind in {rest for _, rest in true} & {rest for _, rest in found}:
        onsets = (np.array([at for at, rest in one if rest == kind]) for one in (true, found))
        hits += len(mir_eval.util.match_events(*onsets, 0.05))
    return 2 * hits / (len(true) + len(found))


def each_player(sound, rows):
    names = list(dict.fromkeys(row["instrument"] for row in rows))
    notes, scores = heard(sound, names), []
    for name in names:
        true = [(float(r["onset"]), int(r["midi"])) for r in rows if r["instrument"] == name]
        scores.append(onset_f1(true, [(n.onset, n.midi) for n in notes[notes.part == name]]))
    return np.mean(scores)


def note_and_string(notes, rows):
    true = [(float(row["onset"]), (int(row["midi"]), int(row["string"]))) for row in rows]
    places = zip(notes.midi, notes.string, strict=True)
    return onset_f1(true, list(zip(notes.onset, places, strict=True)))


def fingered(rows):
    notes = mirost.Notes((float(r["onset"]), float(r["offset"]), int(r["midi"])) for r in rows)
    return mirost.refine(notes, refiners("guitar"))


def fussy_share(sound, names):
    """The share of the printed notes that are tuplets, or shorter than a sixteenth."""
    with tempfile.TemporaryDirectory() as folder:
        recipe = with_refiners("beats", *refiners(names))
        mirost.save(mirost.transcribe(sound, recipe=recipe), path := Path(folder, "a.musicxml"))
        notes = ElementTree.parse(path).findall(".//note[pitch]")
    is_short = [note.findtext("type") in ("32nd", "64th", "128th") for note in notes]
    is_tuplet = [note.find("time-modification") is not None for note in notes]
    return np.mean(np.logical_or(is_short, is_tuplet))


def accuracy(bench):
    tab, chorales = labelled(bench, "tab"), bench.sounds("ensemble")
    quartet = ["violin", "clarinet", "saxophone", "bassoon"]
    scores = {
        "Onset F1 of each player, in `instruments`": [
            each_player(*pair) for pair in labelled(bench, "instruments")
        ],
        "Onset F1 of note and string in `tab`, from the true notes": [
            note_and_string(fingered(rows), rows) for _, rows in tab
        ],
        "The same, from sound": [note_and_string(heard(one, "guitar"), rows) for one, rows in tab],
        "Needless rhythms in `ensemble`": [fussy_share(one, []) for one in chorales],
        "The same, with the instruments named": [fussy_share(one, quartet) for one in chorales],
    }
    yield "", "All", "Picking half", "Other half"
    for title, values in scores.items():
        yield title, *means_of_halves(values)
