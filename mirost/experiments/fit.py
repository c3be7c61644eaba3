"""The paper's first experiment: four measures of fit between a Dirac and three spectra."""

from __future__ import annotations

from typing import Any

import numpy as np

from mirost.costs.harmonic import Harmonic
from mirost.costs.quadratic import Quadratic
from mirost.experiments.report import Report, beside
from mirost.transport.divergences import kl_divergence, l2_divergence, transport_divergence

_MEASURES = {"l2": "l2", "kl": "KL", "quadratic": "C2", "harmonic": "C_h"}
_PAPER = {
    "far": (1.13, 72.92, 145.00, 134.32),
    "near": (1.13, 5.42, 10.00, 10.00),
    "harmonic": (0.91, 2.02, 1042.67, 1.00),
}
# The paper does not print its spectra. Gaussians of width 1 at these bins give its table.
_DIRAC, _PEAKS = 25, {"far": [37], "near": [22], "harmonic": [25, 50, 75]}


def run() -> Report:
    """Only the harmonic cost should find the harmonically related spectrum close."""
    axis = np.arange(1.0, 101)
    model = (axis == _DIRAC).astype(float)
    costs = {"quadratic": Quadratic()(axis, axis), "harmonic": Harmonic(epsilon=0)(axis, axis)}
    spectra, ours = {}, {}
    for name, peaks in _PEAKS.items():
        heights = np.exp(-((axis[:, None] - peaks) ** 2) / 2).sum(axis=1)
        spectra[name] = spectrum = heights / heights.sum()
        # From the Dirac to the spectrum, because the other way round KL is infinite.
        found = {"l2": l2_divergence(spectrum, model), "kl": kl_divergence(model, spectrum)}
        for kind, cost in costs.items():
            found[kind] = transport_divergence(spectrum, model, cost)
        ours[name] = {measure: float(value) for measure, value in found.items()}
    paper = {name: dict(zip(_MEASURES, row, strict=True)) for name, row in _PAPER.items()}

    def draw(figure: Any) -> None:
        plots = figure.subplots(len(spectra), sharex=True, sharey=True)
        for plot, (name, spectrum) in zip(plots, spectra.items(), strict=True):
            plot.fill_between(axis, spectrum, label="spectrum")
            plot.axvline(_DIRAC, color="C1", label="Dirac")
            values = ", ".join(f"{_MEASURES[key]} {value:.2f}" for key, value in ours[name].items())
            plot.set(title=f"{name}: {values}", ylabel="share")
        plots[0].legend()
        plots[-1].set_xlabel("bin")

    return Report(
        {"divergences": ours, "paper": paper},
        "Three spectra against one Dirac: ours (the paper's)",
        ["spectrum", *_MEASURES.values()],
        [[name, *beside(ours[name], paper[name], 2)] for name in ours],
        draw,
        inches=(8, 5),
    )
