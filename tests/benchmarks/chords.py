"""Chords on labelled recordings, for both halves of each set.

python tests/benchmarks/chords.py MUSIC

MUSIC has the folders chords, with NAME.lab beside each recording, and pop and song, with
NAME.chords.lab. The first, third and so on of each set picked the constants.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import mirost
from mirost.api.arguments import pipeline_for
from mirost.refiners import chords

MEASURES = ("root", "majmin", "sevenths")


def labelled(music):
    def pairs(folders, ending):
        labels = [path for one in folders for path in sorted((music / one).glob(f"*{ending}"))]
        stems = [str(path).removesuffix(ending) for path in labels]
        sounds = [
            next(filter(Path.exists, (Path(s + e) for e in (".flac", ".ogg")))) for s in stems
        ]
        return list(zip(labels, sounds, strict=True))

    return {
        "chords": pairs(["chords"], ".lab"),
        "pop and song": pairs(["pop", "song"], ".chords.lab"),
    }


def variants(notes, context):
    """The chords as shipped, and without each of the two kinds of fit."""
    shipped, weight = mirost.refiners.FindChords(), chords._TRANSPORT
    yield "Network and transport", shipped(notes, context)
    yield "Transport alone", mirost.refiners.FindChords(model=None)(notes, context)
    chords._TRANSPORT = 0
    yield "Network alone", shipped(notes, context)
    chords._TRANSPORT = weight
    yield "From the transcribed notes", shipped(notes)


def main(music):
    pipeline = pipeline_for({"extends": "default", "refiners": ["beats", "key"]}, (), False, 1)
    for name, pairs in labelled(music).items():
        rows = {}
        for labels, sound in pairs:
            spectra = mirost.join(pipeline.spectra(sound))
            known = {"spectra": spectra, "activations": mirost.join(pipeline.activations(spectra))}
            with pipeline.context(sound, **known) as context:
                for variant, found in variants(pipeline.run(sound, **known), context):
                    scores = mirost.evaluate(labels, found, evaluator="chords")
                    rows.setdefault(variant, []).append([scores[one] for one in MEASURES])
        print(f"{name}: {' / '.join(MEASURES)} of all, of the picking half and of the other")
        for variant, scores in rows.items():
            halves = (scores, scores[::2], scores[1::2])
            means = (" / ".join(f"{mean:.3f}" for mean in np.mean(one, axis=0)) for one in halves)
            print(f"  {variant:28}", *means, sep="   ")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(Path(sys.argv[1]))
