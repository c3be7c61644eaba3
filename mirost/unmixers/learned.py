"""Learned transport: many learned costs at once, read by a small network."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Spectra
from mirost.core.hints import hint
from mirost.core.problem import Problem
from mirost.core.stages import Solver
from mirost.model.file import Model
from mirost.unmixers.hearing import Hearing, context_of, model_of, rows_of
from mirost.unmixers.kernel import SMALLEST, gibbs_kernel

_LOWS, _HIGHS = slice(30, 66), slice(276, None)  # bins: 48 to 96 Hz, and above 5.5 kHz
_ENOUGH = 150  # frames to judge by


class Learned:
    """Run the model of the cost `learned` on the front-end `pitch`.

    The activations are the probability that each note sounds. The layers `onset` and `offset` are
    the probability that it starts and ends, and `amplitude` is how loud it is where it starts.
    """

    def __call__(self, problem: Problem) -> Solver:
        return _Inference(model_of(problem), rows_of(problem))

    def plan(self, problem: Problem, spectra: np.ndarray, activations: np.ndarray) -> np.ndarray:
        """The network solves many plans at once. This is its first, among the notes it heard."""
        costs = np.column_stack([problem.costs(), np.zeros(len(spectra))])  # the last is noise
        kernel = gibbs_kernel(costs - costs.min(axis=1, keepdims=True), 1)
        heard = np.vstack([activations, np.ones(spectra.shape[1])])
        totals = np.maximum(kernel @ heard, SMALLEST**2)
        return (kernel * (spectra / totals @ heard.T))[:, :-1]


class _Inference:
    def __init__(self, model: Model, rows: np.ndarray | slice) -> None:
        self.model, self.rows, self.context = model, rows, context_of([model])
        self.session = model.session  # opened once, before the threads start

    def __call__(self, spectra: Spectra) -> dict[str, np.ndarray]:
        hearing = Hearing(spectra, [self.model])
        layers = hearing.notes(self.model)
        if _is_a_band(hearing.windows["short"], layers["values"]):
            hint("This sounds like a band; --recipe song gives its voice, bass and drums as parts.")
        return {name: layer[self.rows] for name, layer in layers.items()}


def _is_a_band(short: np.ndarray, sounding: np.ndarray) -> bool:
    """Of all music, only a band has both a bass or kick and the even hiss of cymbals."""
    if (frames := sounding.shape[1]) < _ENOUGH:
        return False
    hissing = np.mean(short[:, _HIGHS].min(axis=1) > 0.06) > 0.1
    deep = np.mean(short[:, _LOWS].mean(axis=1) > 0.3) > 0.25
    return bool(hissing and deep and sounding.sum() > 0.5 * frames)
