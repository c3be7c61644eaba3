"""How close MusicXML from played notes comes to the printed score, as music21 reads it back."""

import tempfile
from pathlib import Path

import numpy as np
from bench import read_rows
from lxml import etree
from pages import figure
from reading_scores import load_schema, printed_notes, read_score

import mirost
from mirost.writers import MusicXml


def rhythm(printed, written):
    """The share of steps between printed onsets that have the right length, up to one factor."""
    places = np.unique(printed)
    ours = [np.quantile(written[printed == place], 0.5, method="lower") for place in places]
    factors = np.round(np.diff(ours) / np.diff(places), 2)
    return np.unique(factors[factors > 0], return_counts=True)[1].max() / len(factors)


def measure(stem, piece, true_beats, schema, folder):
    notes = mirost.read_notes(f"{stem}.tsv")
    notes = notes.replace(played=notes.onset)
    if true_beats:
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
        for row in read_rows(Path(f"{stem}.score.tsv"))
        if (note := kept.get((round(float(row["onset"]), 3), int(row["midi"]))))
    ]
    printed, written, right_staff = np.reshape(pairs, (-1, 3)).T
    return {
        "Valid against the schema": schema.validate(tree),
        "Notes kept": min(len(kept), len(found)) / len(notes),
        "First time signature as printed": "/".join(tree.xpath("(//time)[1]/*/text()"))
        == piece["metre"],
        "Key signature as printed": (int(tree.findtext(".//fifths")) - int(piece["key"])) % 12 == 0,
        "Notes on the printed staff": right_staff.mean() if pairs else np.nan,
        "Rhythm": rhythm(printed, written) if pairs else np.nan,
        "Ties for each note": len(tree.xpath("//tie[@type='start']")) / len(found),
    }


def accuracy(bench):
    played = bench.music / "played"
    pieces = read_rows(played / "signatures.tsv")
    schema = load_schema(next((bench.data / "formats").rglob("musicxml.xsd")).parent)
    with tempfile.TemporaryDirectory() as folder:
        columns = [
            [measure(played / one["name"], one, true_beats, schema, Path(folder)) for one in pieces]
            for true_beats in (False, True)
        ]
    yield "Mean over pieces", "mirost", "With the true beats, metre and key"
    for name in columns[0][0]:
        yield name, *(figure(np.nanmean([row[name] for row in rows]), 2) for rows in columns)
