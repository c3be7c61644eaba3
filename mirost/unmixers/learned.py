"""Learned transport: many learned costs at once, read by a small network."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from mirost.core.data import Spectra
from mirost.core.hints import A_BAND, hint
from mirost.core.options import checked_options
from mirost.core.problem import Problem
from mirost.core.stages import Solver
from mirost.model.file import Model, Shipped
from mirost.unmixers.fitting import model_for, rows_of
from mirost.unmixers.hearing import Hearing, context_of
from mirost.unmixers.kernel import SMALLEST, gibbs_kernel

_LOWS, _HIGHS = slice(30, 66), slice(276, None)  # bins: 48 to 96 Hz, and above 5.5 kHz
_LEAST_NOISE = 1e-3  # its share of each bin, in a plan that had no noise target
_STARTS, _FRESH = 0.3, 24  # an onset's least probability, and the frames after it that count
_ENOUGH = 150  # of those frames, to judge by


@checked_options
class Learned:
    """Run a model of notes, behind the front-end and the cost that it was trained behind.

    The activations are the probability that each note sounds. The layers `onset` and `offset` are
    the probability that it starts and ends, and `amplitude` is how loud it is where it starts.

    Options:
        model: A file that `mirost train` wrote, or the name of a shipped model, such as live.
            Without it, the model is that of the cost `learned`.
    """

    def __init__(self, *, model: Shipped | Path | None = None) -> None:
        self._model = None if model is None else Model.load(model, "notes")

    def __call__(self, problem: Problem) -> Solver:
        return _Inference(model_for(problem, self._model), rows_of(problem))

    def plan(self, problem: Problem, spectra: np.ndarray, activations: np.ndarray) -> np.ndarray:
        """The network solves many plans at once. This is one, among the notes that it heard.

        It is that of the recipe's own cost, or else the model's first.
        """
        noise = np.zeros(len(spectra))  # the last target
        if (behind := model_for(problem, self._model).behind) and behind.cost:
            kernel = np.column_stack([behind.plan[:, rows_of(problem)], noise + _LEAST_NOISE])
        else:
            costs = np.column_stack([problem.costs(), noise])
            kernel = gibbs_kernel(costs - costs.min(axis=1, keepdims=True), 1)
        heard = np.vstack([activations, np.ones(spectra.shape[1])])
        totals = np.maximum(kernel @ heard, SMALLEST**2)
        return (kernel * (spectra / totals @ heard.T))[:, :-1]


class _Inference:
    def __init__(self, model: Model, rows: np.ndarray | slice) -> None:
        self.model, self.rows, self.context = model, rows, context_of([model])
        self.session = model.session  # opened once, before the threads start
        self.adapt = model.behind.adapter() if model.behind else None

    def __call__(self, spectra: Spectra) -> dict[str, np.ndarray]:
        hearing = Hearing(self.adapt(spectra) if self.adapt else spectra, [self.model])
        layers = hearing.notes(self.model)
        if not self.adapt and _is_a_band(hearing.windows["short"][hearing.middle], layers["onset"]):
            hint(A_BAND)
        return {name: layer[self.rows] for name, layer in layers.items()}


def _is_a_band(short: np.ndarray, onset: np.ndarray) -> bool:
    """Of all music, only a band has both a bass or kick and the even hiss of cymbals."""
    # A room hisses and rumbles too, as soon as the last chord has faded a little.
    playing = np.convolve(onset.max(axis=0) > _STARTS, np.ones(_FRESH))[: len(short)] > 0
    short = short[playing]
    if len(short) < _ENOUGH:
        return False
    hissing = np.mean(short[:, _HIGHS].min(axis=1) > 0.06) > 0.1
    deep = np.mean(short[:, _LOWS].mean(axis=1) > 0.3) > 0.25
    return bool(hissing and deep)
