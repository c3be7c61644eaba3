"""Lessons for the hands, from the tables of Lieder and quartets in the folder of scores."""

from __future__ import annotations

import numpy as np
import torch

from mirost.learning.hands.examples import examples, read_pieces
from mirost.learning.hands.network import Hands
from mirost.learning.learner import Batch, Lessons
from mirost.learning.plan import Run

_BATCH, _NOTES = 24, 128
_HELD_OUT = 20  # one piece in so many


def hand_lessons(network: Hands, run: Run) -> Lessons:
    assert run.data.scores is not None
    rng, pieces = np.random.default_rng(run.data.seed), read_pieces(run.data.scores)
    held_notes, held_lower = examples(pieces[::_HELD_OUT], rng)
    del pieces[::_HELD_OUT]
    notes, lower = map(torch.from_numpy, examples(2 * pieces, rng))

    def draw(rng: np.random.Generator) -> Batch:
        rows = rng.integers(len(lower) - _NOTES, size=(_BATCH, 1)) + np.arange(_NOTES)
        return {"notes": notes[rows].float(), "lower": lower[rows].float()}

    def review() -> str:
        guess = network(torch.from_numpy(held_notes).float()[None])[0].numpy() > 0
        return f"Notes of held-out pieces on the right staff: {np.mean(guess == held_lower):.3f}"

    return Lessons(draw, review)
