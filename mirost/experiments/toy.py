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

_PAPER = {
    "shifted": (0.900, 0.340, 0.534, 0.021, 0.660, 0.015),
    "amplitudes": (0.791, 0.430, 0.971, 0.045, 0.911, 0.048),
}

_AXIS = np.arange(4.0, 1604, 4)  # Hz
# A scale from C3. Its fourth is raised, or the notes played would share a partial.
_NOTES = 131 * 2 ** (np.array([0, 2, 4, 6, 7, 9, 11, 12]) / 12)
_HEIGHTS = np.exp(-0.3 * np.arange(6))
_WIDTH = 2.0  # Hz
_PLAYED = {"shifted": [0, 3], "amplitudes": [0, 5]}
_DRAWS = 100

# Strong even partials make the first note look like the eighth, an octave above.
_OTHER_HEIGHTS = [[0.5, 1.0, 0.2, 0.8, 0.1, 0.6], [1.0, 0.3, 0.8, 0.2, 0.5, 0.1]]
_SHIFT = 0.02
_ENTROPIES, _GROUPS = (10, 30, 100), (30, 100, 300, 1000)

Unmix = Callable[[np.ndarray], np.ndarray]


def run() -> Report:
    """For each kind of mismatch, one mixture as in the paper, and then many random ones.

    Each method's options are picked on further random mixtures of that kind.
    """
    random, variants = np.random.default_rng(1), _variants()
    chosen = {
        "shifted": _mixture("shifted", shifts=_SHIFT),
        "amplitudes": _mixture("amplitudes", heights=_OTHER_HEIGHTS),
    }
    found, errors, means = {}, {}, {}
    for kind, mixture in chosen.items():
        picking, testing = _random_mixtures(kind, random), _random_mixtures(kind, random)
        best = {method: _best(choices, picking, kind) for method, choices in variants.items()}
        found[kind] = {method: unmix(mixture) for method, unmix in best.items()}
        errors[kind] = {method: _error(shares, kind) for method, shares in found[kind].items()}
        del best["ot_h"]  # it takes a second for each mixture
        means[kind] = {method: _error(unmix(testing), kind) for method, unmix in best.items()}
    paper = {kind: dict(zip(variants, row, strict=True)) for kind, row in _PAPER.items()}

    def draw(figure: Any) -> None:
        numbers = np.arange(1, len(_NOTES) + 1)
        for panel, kind in zip(figure.subfigures(2), chosen, strict=True):
            plots = panel.subplot_mosaic([["spectrum"] * len(variants), list(variants)])
            plots["spectrum"].plot(_AXIS, _mixture(kind), color="C1", label="templates")
            plots["spectrum"].plot(_AXIS, chosen[kind], label="mixture")
            plots["spectrum"].set(title=kind, xlabel="Hz", xlim=(0, 1400))
            plots["spectrum"].legend()
            for method, shares in found[kind].items():
                plots[method].bar(numbers, _truth(kind), color="0.4")
                plots[method].bar(numbers, shares, width=0.4)
                title = f"{NAMES[method]}: {errors[kind][method]:.3f}"
                plots[method].set(title=title, xticks=numbers, ylim=(0, 0.8))

    return Report(
        {"errors": errors, "paper": paper, "random": means},
        "L1 error of the activations: ours (the paper's)",
        ["mismatch", *(NAMES[method] for method in variants)],
        [[kind, *beside(errors[kind], paper[kind])] for kind in errors]
        + [
            [f"{kind}, {_DRAWS} random", *(means[kind].get(m, "-") for m in variants)]
            for kind in means
        ],
        draw,
        inches=(12, 7),
    )


def _variants() -> dict[str, list[Unmix]]:
    """Each method, with each choice of its options."""
    templates = np.column_stack([_comb(hertz, _HEIGHTS) for hertz in _NOTES])
    cost = Harmonic(epsilon=1, penalty="constant")
    onto_notes = partial(ost, costs=cost(_AXIS, _NOTES))
    return {
        "plca": [partial(plca, templates=templates, noise=noise) for noise in (False, True)],
        "ot_h": [partial(lp_ot, templates=templates, costs=cost(_AXIS, _AXIS))],
        "ost": [onto_notes],
        "ost_g": [partial(onto_notes, group=group) for group in _GROUPS],
        "ost_e": [partial(onto_notes, entropy=entropy) for entropy in _ENTROPIES],
        "ost_eg": [partial(onto_notes, entropy=e, group=g) for e in _ENTROPIES for g in _GROUPS],
    }


def _best(choices: list[Unmix], mixtures: np.ndarray, kind: str) -> Unmix:
    if len(choices) == 1:
        return choices[0]
    return min(choices, key=lambda unmix: _error(unmix(mixtures), kind))


def _truth(kind: str) -> np.ndarray:
    return np.eye(len(_NOTES))[_PLAYED[kind]].mean(axis=0)


def _error(shares: np.ndarray, kind: str) -> float:
    return float(np.abs(shares.T - _truth(kind)).sum(axis=-1).mean())


def _random_mixtures(kind: str, random: np.random.Generator) -> np.ndarray:
    """Notes 1% to 2.5% off either way, or with partials scaled by log-normal gains."""
    if kind == "shifted":
        shifts = random.uniform(0.01, 0.025, (_DRAWS, 2)) * random.choice([-1, 1], (_DRAWS, 2))
        return np.column_stack([_mixture(kind, shifts=pair) for pair in shifts])
    gains = random.lognormal(size=(_DRAWS, 2, len(_HEIGHTS)))
    return np.column_stack([_mixture(kind, heights=_HEIGHTS * pair) for pair in gains])


def _mixture(kind: str, shifts: Any = 0, heights: Any = (_HEIGHTS, _HEIGHTS)) -> np.ndarray:
    return np.mean(list(map(_comb, _NOTES[_PLAYED[kind]] * (1 + shifts), heights)), axis=0)


def _comb(hertz: float, heights: np.ndarray) -> np.ndarray:
    partials = hertz * np.arange(1, len(heights) + 1)
    spectrum = np.exp(-(((_AXIS[:, None] - partials) / _WIDTH) ** 2) / 2) @ heights
    return spectrum / spectrum.sum()
