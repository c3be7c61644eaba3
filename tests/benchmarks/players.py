"""Each player's notes, a guitar's strings, and how simply an ensemble's rhythm is written.

python tests/benchmarks/players.py MUSIC

MUSIC holds the folders instruments, tab and ensemble, with NAME.tsv beside each recording. Those of
instruments have the column instrument, and those of tab the column string.
"""

import argparse
import csv
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import mir_eval
import numpy as np

import mirost


def labelled(folder):
    for sound in sorted(path for path in folder.iterdir() if path.suffix != ".tsv"):
        with sound.with_suffix(".tsv").open(encoding="utf-8") as file:
            yield sound, list(csv.DictReader(file, delimiter="\t"))


def refiners(names):
    return [{"name": "instruments", "names": names}, "strings"]


def heard(sound, names):
    return mirost.transcribe(sound, recipe={"extends": "default", "refiners": refiners(names)})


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
        recipe = {"extends": "default", "refiners": ["beats", *refiners(names)]}
        mirost.save(mirost.transcribe(sound, recipe=recipe), path := Path(folder, "a.musicxml"))
        notes = ElementTree.parse(path).findall(".//note[pitch]")
    is_short = [note.findtext("type") in ("32nd", "64th", "128th") for note in notes]
    is_tuplet = [note.find("time-modification") is not None for note in notes]
    return np.mean(np.logical_or(is_short, is_tuplet))


def report(name, scores):
    print(f"{name:40}{np.mean(scores):.3f}   each:", *(f"{one:.3f}" for one in scores))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("music", type=Path)
    music = parser.parse_args().music
    report("Each player", [each_player(*pair) for pair in labelled(music / "instruments")])
    tab = list(labelled(music / "tab"))
    report("Note and string, from notes", [note_and_string(fingered(r), r) for _, r in tab])
    report("Note and string, from sound", [note_and_string(heard(s, "guitar"), r) for s, r in tab])
    for band in ([], ["violin", "clarinet", "saxophone", "bassoon"]):
        shares = [fussy_share(sound, band) for sound, _ in labelled(music / "ensemble")]
        report(f"Tuplets and 32nds, {len(band)} instruments named", shares)
