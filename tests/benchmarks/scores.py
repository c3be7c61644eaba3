"""How close MusicXML from played notes comes to the printed score, as music21 reads it back.

python tests/benchmarks/scores.py PERFORMANCES SCHEMA [--true-beats] [--keep FOLDER]

PERFORMANCES has signatures.tsv and, for each name in it, NAME.tsv, NAME.beats.tsv and
NAME.score.tsv. SCHEMA is the folder of musicxml.xsd.
"""

import argparse
import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from lxml import etree

import mirost
from mirost.cli.tables import echo_table
from mirost.writers import MusicXml

sys.path.insert(0, str(Path(__file__).parents[1]))
from reading_scores import load_schema, printed_notes, read_score


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def rhythm(printed, written):
    """The share of steps between printed onsets that have the right length, up to one factor."""
    places = np.unique(printed)
    ours = [np.quantile(written[printed == place], 0.5, method="lower") for place in places]
    factors = np.round(np.diff(ours) / np.diff(places), 2)
    return np.unique(factors[factors > 0], return_counts=True)[1].max() / len(factors)


def measure(piece, options, schema, folder):
    stem = options.performances / piece["name"]
    notes = mirost.read_notes(f"{stem}.tsv")
    notes = notes.replace(played=notes.onset)
    if options.true_beats:
        beats = mirost.Beats(*np.loadtxt(f"{stem}.beats.tsv", skiprows=1).T, piece["metre"])
        notes = notes.replace(beats=beats, key=mirost.Key(int(piece["key"])))
    notes = mirost.refine(notes, list(MusicXml.refiners))
    path = folder / f"{piece['name']}.musicxml"
    mirost.save(notes, path)

    tree, found = etree.parse(path), printed_notes(read_score(path))
    shift = found[0].position - notes.position.min()
    in_file = {(round(note.position * 48), note.midi): note for note in found}
    kept = {
        (round(played, 3), midi): note
        for played, at, midi in zip(notes.played, notes.position + shift, notes.midi, strict=True)
        if (note := in_file.get((round(at * 48), midi)))
    }
    pairs = [
        (float(row["position"]), note.position, int(row["staff"]) == note.staff)
        for row in table(Path(f"{stem}.score.tsv"))
        if (note := kept.get((round(float(row["onset"]), 3), int(row["midi"]))))
    ]
    printed, written, right_staff = np.reshape(pairs, (-1, 3)).T
    return {
        "valid": schema.validate(tree),
        "notes kept": min(len(kept), len(found)) / len(notes),
        "metre": "/".join(tree.xpath("(//time)[1]/*/text()")) == piece["metre"],
        "key": (int(tree.findtext(".//fifths")) - int(piece["key"])) % 12 == 0,
        "staff": right_staff.mean() if pairs else np.nan,
        "rhythm": rhythm(printed, written) if pairs else np.nan,
        "ties a note": len(tree.xpath("//tie[@type='start']")) / len(found),
    }


def seconds_to_write(notes, minutes, folder):
    """CPU time for a performance that is repeated to a length."""
    length = notes.offset.max()
    starts = np.arange(0, 60 * minutes, length)
    long = mirost.Notes.join(
        notes.replace(onset=notes.onset + start, offset=notes.offset + start) for start in starts
    )
    long = long[long.onset < 60 * minutes]
    start = time.process_time()
    mirost.save(long, folder / "long.musicxml")
    return f"{minutes} minutes, {len(long)} notes: {time.process_time() - start:.1f} s of CPU"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("performances", type=Path)
    parser.add_argument("schema", type=Path)
    parser.add_argument("--true-beats", action="store_true", help="give beats, metre and key")
    parser.add_argument("--keep", type=Path, help="a folder for the scores")
    options = parser.parse_args()
    schema, pieces = load_schema(options.schema), table(options.performances / "signatures.tsv")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        rows = {piece["name"]: measure(piece, options, schema, folder) for piece in pieces}
        names = list(rows[pieces[0]["name"]])
        rows["mean"] = {name: np.nanmean([row[name] for row in rows.values()]) for name in names}
        cells = [[piece, *map(float, row.values())] for piece, row in rows.items()]
        echo_table(["piece", *names], cells)
        if not options.true_beats:
            notes = mirost.read_notes(options.performances / f"{pieces[0]['name']}.tsv")
            for minutes in (6, 60):
                print(seconds_to_write(notes, minutes, Path(scratch)))


if __name__ == "__main__":
    main()
