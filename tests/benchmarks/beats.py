"""Beats, downbeats, metre and key on music whose beats are known."""

import numpy as np
from bench import means_of_halves, read_rows, with_refiners
from pages import figure

import mirost

REFINERS = "beats", "key"


def heard(bench, name):
    """Each piece's name, and its notes with beats and key."""
    if name == "played":
        for labels in sorted((bench.music / name).glob("*.beats.tsv")):
            piece = labels.name.removesuffix(".beats.tsv")
            yield piece, mirost.refine(labels.with_name(f"{piece}.tsv"), list(REFINERS))
    for sound in bench.sounds(name):
        yield sound.stem, bench.notes(sound, with_refiners(*REFINERS, recipe="beats"))


def measure(labels, notes, signature):
    scores = mirost.evaluate(labels, notes, evaluator="beats")
    metre = str(notes.beats.metre) == signature["metre"]
    key = (notes.key.sharps - int(signature["key"])) % 12 == 0 if signature["key"] else np.nan
    return scores["beat_f1"], scores["downbeat_f1"], metre, key


def accuracy(bench):
    yield "Set", "Beats", "Downbeats", "Both, on the other half", "Metre", "Key signature"
    for name in ("played", "piano", "pop"):
        folder = bench.music / name
        signatures = {row["name"]: row for row in read_rows(folder / "signatures.tsv")}
        rows = [
            measure(folder / f"{piece}.beats.tsv", notes, signatures[piece])
            for piece, notes in heard(bench, name)
        ]
        (beats, downbeats, metre, key), _, other = means_of_halves(rows)
        both = " / ".join(map(figure, other[:2]))
        yield f"`{name}`", beats, downbeats, both, figure(metre, 2), figure(key, 2)
