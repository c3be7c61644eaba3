"""Learned transport: many learned costs at once, read by a small network."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Spectra
from mirost.core.errors import RecipeError
from mirost.core.problem import Problem
from mirost.core.stages import Solver
from mirost.model.file import Model
from mirost.model.inputs import (
    LOWEST_NOTE,
    NOTES,
    compress,
    from_loudness,
    level_context,
    local_level,
)
from mirost.notes import midi_to_hz


class Learned:
    """Run the model of the cost `learned` on the front-end `pitch`.

    The activations are the probability that each note sounds. The layers `onset` and `offset` are
    the probability that it starts and ends, and `amplitude` is how loud it is where it starts.
    """

    def __call__(self, problem: Problem) -> Solver:
        model = getattr(problem.cost, "model", None)
        if not isinstance(model, Model):
            raise RecipeError(
                "The unmixer 'learned' works only with the cost 'learned'; to try another cost, "
                "start from the recipe 'ost'."
            )
        return _Inference(model, _rows(problem.templates.positions))


class _Inference:
    def __init__(self, model: Model, rows: np.ndarray | slice) -> None:
        self.model, self.session, self.rows = model, model.session, rows
        self.margins = level_context(model.live)
        self.context = tuple(np.add(self.margins, model.context).tolist())

    def __call__(self, spectra: Spectra) -> dict[str, np.ndarray]:
        if "short" not in spectra.layers:
            raise RecipeError("The unmixer 'learned' works only with the frontend 'pitch'.")
        windows = {"long": spectra.values.T, "short": spectra.layers["short"].T}
        heard = slice(self.margins[0], len(spectra) - self.margins[1])
        level = local_level(windows["long"], self.model.live)[heard]
        inputs = {name: compress(window[heard], level) for name, window in windows.items()}
        (heads,) = self.session.run(None, inputs)
        middle = slice(self.model.context[0], len(level) - self.model.context[1])
        onset, sounding, offset, loudness = heads[:, self.rows, middle]
        if self.model.live and self.model.context[1]:
            # After a silence, the model hears a note in the frame ahead before the level does.
            # The factor makes such a note as loud as its equals, wherever the frames fall.
            level = np.maximum(level, 1.5 * np.diff(level, append=level[-1:]))
        amplitude = from_loudness(loudness, level[middle])
        return {"values": sounding, "onset": onset, "offset": offset, "amplitude": amplitude}


def _rows(positions: np.ndarray | None) -> np.ndarray | slice:
    """Which of the model's notes the dictionary asks for."""
    known = midi_to_hz(LOWEST_NOTE + np.arange(NOTES))
    matches = np.isclose(np.reshape(positions if positions is not None else 0, (-1, 1)), known)
    if not matches.any(axis=1).all():
        raise RecipeError(
            f"The unmixer 'learned' knows the notes {LOWEST_NOTE} to {LOWEST_NOTE + NOTES - 1} and "
            "follows the tuning by itself; keep the dictionary within them, at 440 Hz."
        )
    rows = matches.argmax(axis=1)
    return slice(None) if np.array_equal(rows, np.arange(NOTES)) else rows
