"""The recipes `song` and `melody`, beside the default and Basic Pitch."""

import numpy as np
import peers
from bench import means_of_halves
from pages import KEEP, figure

import mirost

BASS_SECONDS, HIGHEST_BASS = 20, 50
DRUMS = {"drums": "Kick, snare and hi-hat", "kick": "Kick", "snare": "Snare", "hihat": "Hi-hat"}
RARE_DRUMS = {"tom": "Toms, over all the hits", "cymbal": "Cymbals, over all the hits"}


def part_f1(labels, notes, part, tolerance):
    """Notes that have no parts all count as this one."""
    evaluator = {"name": "parts", "part": part, "onset_tolerance": tolerance}
    return mirost.evaluate(labels, notes, evaluator=evaluator)[f"{part}_f1"]


def voice_in_mix(sound, notes):
    return part_f1(sound.with_suffix(".tsv"), notes, "voice", 0.1)


def voice_alone(sound, notes):
    return part_f1(sound.with_suffix(".tsv"), notes, "voice", 0.05)


def bass_in_mix(sound, notes):
    low = notes.midi <= HIGHEST_BASS if notes.part is None else notes.part == "bass"
    labels = sound.parents[1] / "bass" / f"{sound.stem}.tsv"
    return part_f1(labels, notes[low & (notes.onset < BASS_SECONDS)], "bass", 0.1)


def end_to_end(pieces):
    """Pieces as one, each in a stretch of its own."""
    return mirost.Notes.join(
        notes.replace(onset=notes.onset + 1000 * n, offset=notes.offset + 1000 * n)
        for n, notes in enumerate(pieces)
    )


def drum_rows(bench, mixes):
    true = [mirost.read_notes(sound.with_suffix(".drums.tsv")) for sound in mixes]
    found = [bench.notes(sound, "song") for sound in mixes]
    each = [mirost.evaluate(*pair, evaluator="drums") for pair in zip(true, found, strict=True)]
    for name, title in DRUMS.items():
        whole, _, other = means_of_halves(
            [one[f"{name}_f1"] for one in each if f"{name}_f1" in one]
        )
        yield title, whole, other
    whole, other = (
        mirost.evaluate(end_to_end(true[half]), end_to_end(found[half]), evaluator="drums")
        for half in (slice(None), slice(1, None, 2))
    )
    for name, title in RARE_DRUMS.items():
        yield title, whole[f"{name}_f1"], other[f"{name}_f1"]


def accuracy(bench):
    songs = bench.sounds("song")
    mixes = [one for one in songs + bench.sounds("drums") if one.name.startswith("mdb_")]
    yield "Onset F1", "`song`", "On the other half", "`melody`", "Default", "Basic Pitch"
    for title, score, sounds in [
        ("The voice in a mix", voice_in_mix, songs),
        ("A voice alone", voice_alone, bench.sounds("singing")),
        ("The bass in a mix", bass_in_mix, mixes),
    ]:
        song, melody, default = (
            means_of_halves([score(one, bench.notes(one, recipe)) for one in sounds])
            for recipe in ("song", "melody", "default")
        )
        theirs, _ = peers.answers(bench, "basic-pitch", sounds)
        peer = np.mean([score(*pair) for pair in theirs.items()]) if theirs else KEEP
        yield title, song[0], song[2], "" if score is bass_in_mix else melody[0], default[0], peer
    for row in drum_rows(bench, mixes):
        yield *row, "", "", ""


def other_music(bench):
    names = "piano", "guitar", "violin", "ensemble"
    shares = [
        np.mean([np.mean(bench.notes(one, "song").part == "other") for one in bench.sounds(name)])
        for name in names
    ]
    yield "", *(f"`{name}`" for name in names)
    yield "Share of the notes in `other`", *(figure(share, 2) for share in shares)
