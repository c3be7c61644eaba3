"""The accuracy of notes, beside other transcribers."""

import numpy as np
import peers
import soundfile
from pages import KEEP, figure
from processes import in_turns, mirost_command

import mirost

SETS = "piano", "grand", "ensemble", "violin", "guitar", "bass", "singing"
MEASURES = "onset_f1", "onset_offset_f1", "frame_f1"


def three_scores(notes_by_sound):
    if notes_by_sound is None:
        return KEEP
    rows = []
    for sound, notes in notes_by_sound.items():
        tolerance = 0.1 if sound.parent.name == "bass" else 0.05
        evaluator = {"name": "transcription", "onset_tolerance": tolerance}
        scores = mirost.evaluate(sound.with_suffix(".tsv"), notes, evaluator=evaluator)
        rows.append([scores[name] for name in MEASURES])
    return " / ".join(map(figure, np.mean(rows, axis=0)))


def accuracy(bench):
    yield "", "mirost", "Recipe `ost`", *peers.TRANSCRIBERS.values()
    for name in SETS:
        sounds = bench.sounds(name)
        ours = [{one: bench.notes(one, recipe) for one in sounds} for recipe in ("default", "ost")]
        theirs = [peers.answers(bench, peer, sounds)[0] for peer in peers.TRANSCRIBERS]
        yield f"`{name}`", *map(three_scores, ours + theirs)


def beside_transkun(bench):
    sounds = bench.sounds("piano")[::6]
    minutes = sum(soundfile.info(sound).duration for sound in sounds) / 60

    def cells(notes, cost):
        if notes is None:
            return KEEP, KEEP, KEEP
        seconds = cost.processor_seconds / minutes
        return three_scores(notes), f"{seconds:.1f} s", f"{cost.megabytes:.0f} MB"

    costs = in_turns({"mirost": mirost_command("transcribe", *sounds, "-o", ".", "--jobs", "1")})
    yield "", "F1", "Processor time for a minute", "Memory"
    yield "mirost", *cells({sound: bench.notes(sound) for sound in sounds}, costs["mirost"])
    yield "Transkun", *cells(*peers.answers(bench, "transkun", sounds))
