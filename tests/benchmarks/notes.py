"""The accuracy of notes, beside other transcribers."""

import numpy as np
import peers
import soundfile
from bench import means_of_halves
from pages import KEEP, figure
from processes import in_turns, mirost_command

import mirost

SETS = "piano", "grand", "ensemble", "violin", "guitar", "bass", "singing"
GATE_SETS = "piano", "grand", "ensemble", "violin", "tab", "bass", "singing"
MEASURES = "onset_f1", "onset_offset_f1", "frame_f1"


def scores_of(sound, notes):
    tolerance = 0.1 if sound.parent.name == "bass" else 0.05
    evaluator = {"name": "transcription", "onset_tolerance": tolerance}
    scores = mirost.evaluate(sound.with_suffix(".tsv"), notes, evaluator=evaluator)
    return [scores[name] for name in MEASURES]


def three_scores(notes_by_sound):
    if notes_by_sound is None:
        return KEEP
    rows = [scores_of(*pair) for pair in notes_by_sound.items()]
    return " / ".join(map(figure, np.mean(rows, axis=0)))


def accuracy(bench):
    yield "", "mirost", "Recipe `ost`", *peers.TRANSCRIBERS.values()
    for name in SETS:
        sounds = bench.sounds(name)
        ours = [{one: bench.notes(one, recipe) for one in sounds} for recipe in ("default", "ost")]
        theirs = [peers.answers(bench, peer, sounds)[0] for peer in peers.TRANSCRIBERS]
        yield f"`{name}`", *map(three_scores, ours + theirs)


def gate(bench):
    yield "Onset F1", *(f"`{name}`" for name in GATE_SETS)
    for model in ("default", "dense"):
        recipe = (
            "default" if model == "default" else {"extends": "default", "cost": {"model": model}}
        )
        cells = []
        for name in GATE_SETS:
            scores = [scores_of(one, bench.notes(one, recipe))[0] for one in bench.sounds(name)]
            whole, _, other = means_of_halves(scores)
            cells.append(f"{figure(whole)} ({figure(other)})")
        yield f"`{model}`", *cells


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
