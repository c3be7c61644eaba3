"""Chords on labelled recordings, with and without each kind of evidence."""

from collections import defaultdict
from unittest import mock

from bench import means_of_halves, with_refiners
from pages import figure

import mirost
from mirost.api.arguments import pipeline_for
from mirost.refiners import chords

# Each column's folders, and the ending of their labels.
SETS = {"`chords`": (["chords"], ".lab"), "`pop` and `song`": (["pop", "song"], ".chords.lab")}


def variants(notes, context):
    shipped = mirost.refiners.FindChords()
    yield "Network and transport, as shipped", shipped(notes, context)
    yield "Transport alone", mirost.refiners.FindChords(model=None)(notes, context)
    with mock.patch.object(chords, "_TRANSPORT", 0):
        yield "Network alone", shipped(notes, context)
    yield "From the transcribed notes", shipped(notes)


def scores_by_variant(sounds, ending):
    pipeline = pipeline_for(with_refiners("beats", "key", recipe="chords"), (), False, 1)
    rows = defaultdict(list)
    for sound in sounds:
        spectra = mirost.join(pipeline.spectra(sound))
        known = {"spectra": spectra, "activations": mirost.join(pipeline.activations(spectra))}
        with pipeline.context(sound, **known) as context:
            for variant, found in variants(pipeline.run(sound, **known), context):
                scores = mirost.evaluate(sound.with_suffix(ending), found, evaluator="chords")
                rows[variant].append([scores["majmin"], scores["sevenths"]])
    return rows


def accuracy(bench):
    cells = defaultdict(list)
    for folders, ending in SETS.values():
        sounds = [sound for name in folders for sound in bench.sounds(name)]
        for variant, rows in scores_by_variant(sounds, ending).items():
            (triads, sevenths), _, (other, _) = means_of_halves(rows)
            cells[variant].append(f"{figure(triads)} / {figure(sevenths)} ({figure(other)})")
    yield "", *SETS
    for variant, row in cells.items():
        yield variant, *row
