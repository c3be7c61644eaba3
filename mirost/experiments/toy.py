"""The paper's second experiment: unmixing two notes that do not quite match their templates."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mirost.costs.harmonic import Harmonic
from mirost.experiments.report import NAMES, Report, beside
from mirost.unmixers.lp import lp_ot
from mirost.unmixers.ost import ost
from mirost.unmixers.plca import plca

_METHODS = ("plca", "ot_h", "ost", "ost_g", "ost_e", "ost_eg")
_PAPER = {
    "shifted": (0.900, 0.340, 0.534, 0.021, 0.660, 0.015),
    "amplitudes": (0.791, 0.430, 0.971, 0.045, 0.911, 0.048),
}

_AXIS = np.arange(4.0, 1604, 4)  # Hz
_NOTES = 131 * 2 ** (np.array([0, 2, 4, 5, 7, 9, 11, 12]) / 12)  # a major scale from C3
_HEIGHTS = np.exp(-0.3 * np.arange(6))
_WIDTH = 2.0  # Hz
_PLAYED = {"shifted": [0, 3], "amplitudes": [0, 5]}
_DRAWS = 200


def run() -> Report:
    """One mixture for each kind of mismatch, as in the paper, and then many random ones."""
    random = np.random.default_rng(1)
    shifts = random.uniform(0.01, 0.025, (_DRAWS, 2)) * random.choice([-1, 1], (_DRAWS, 2))
    gains = np.exp(random.normal(size=(_DRAWS, 2, len(_HEIGHTS))))
    # Strong even partials make the first note look like the eighth, which is the paper's point.
    heights = np.array([[0.5, 1.0, 0.2, 0.8, 0.1, 0.6], [1.0, 0.3, 0.8, 0.2, 0.5, 0.1]])
    chosen = {
        "shifted": _mixture("shifted", shifts=np.array([0.025, -0.025])),
        "amplitudes": _mixture("amplitudes", heights=heights),
    }
    drawn = {
        "shifted": [_mixture("shifted", shifts=pair) for pair in shifts],
        "amplitudes": [_mixture("amplitudes", heights=_HEIGHTS * pair) for pair in gains],
    }
    methods = _methods()
    truth = {kind: np.eye(len(_NOTES))[played].mean(axis=0) for kind, played in _PLAYED.items()}
    found = {kind: {m: unmix(chosen[kind]) for m, unmix in methods.items()} for kind in chosen}

    def error(kind: str, shares: np.ndarray) -> float:
        return float(np.abs(shares.T - truth[kind]).sum(axis=-1).mean())

    errors = {kind: {m: error(kind, h) for m, h in found[kind].items()} for kind in found}
    paper = {kind: dict(zip(_METHODS, row, strict=True)) for kind, row in _PAPER.items()}
    means = {
        kind: {m: error(kind, methods[m](np.transpose(many))) for m in methods if m != "ot_h"}
        for kind, many in drawn.items()
    }

    def draw(figure: Any) -> None:
        figure.set_size_inches(12, 7)
        numbers = np.arange(1, len(_NOTES) + 1)
        for panel, kind in zip(figure.subfigures(2), chosen, strict=True):
            plots = panel.subplot_mosaic([["spectrum"] * len(methods), list(methods)])
            plots["spectrum"].plot(_AXIS, _mixture(kind), color="0.7", label="templates")
            plots["spectrum"].plot(_AXIS, chosen[kind], label="mixture")
            plots["spectrum"].set(title=kind, xlabel="Hz", xlim=(0, 1400))
            plots["spectrum"].legend()
            for method, shares in found[kind].items():
                plots[method].bar(numbers, truth[kind], color="0.8")
                plots[method].bar(numbers, shares, width=0.4)
                title = f"{NAMES[method]}: {errors[kind][method]:.3f}"
                plots[method].set(title=title, xticks=numbers, ylim=(0, 0.7))

    return Report(
        {"errors": errors, "paper": paper, "random": means},
        "L1 error of the activations: ours (the paper's)",
        ["mismatch", *(NAMES[method] for method in methods)],
        [[kind, *beside(errors[kind], paper[kind])] for kind in errors]
        + [
            [f"{kind}, {_DRAWS} random", *(means[kind].get(m, "-") for m in methods)]
            for kind in means
        ],
        draw,
    )


def _methods() -> dict[str, Callable[[np.ndarray], np.ndarray]]:
    """Their options did best on other random mixtures than those reported."""
    templates = np.column_stack([_comb(hertz, _HEIGHTS) for hertz in _NOTES])
    cost = Harmonic(epsilon=1, penalty="constant")
    onto_notes = partial(ost, costs=cost(_AXIS, _NOTES))
    return {
        "plca": partial(plca, templates=templates),
        "ot_h": partial(lp_ot, templates=templates, costs=cost(_AXIS, _AXIS)),
        "ost": onto_notes,
        "ost_g": partial(onto_notes, group=100),
        "ost_e": partial(onto_notes, entropy=10),
        "ost_eg": partial(onto_notes, entropy=30, group=100),
    }


def _mixture(kind: str, shifts: Any = 0, heights: Any = (_HEIGHTS, _HEIGHTS)) -> np.ndarray:
    return np.mean(list(map(_comb, _NOTES[_PLAYED[kind]] * (1 + shifts), heights)), axis=0)


def _comb(hertz: float, heights: np.ndarray) -> np.ndarray:
    partials = hertz * np.arange(1, len(heights) + 1)
    spectrum = np.exp(-(((_AXIS[:, None] - partials) / _WIDTH) ** 2) / 2) @ heights
    return spectrum / spectrum.sum()
