"""The result as a picture."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mirost import Activations, RecipeError
from mirost_nmr.proportions import elapsed, label, mixtures

_UNITS = {"h": 3600, "min": 60, "s": 1}
_TICKS = 25


class FitPlot:
    """One mixture with its fit and their difference, or the proportions of a series over time."""

    takes = Activations
    extensions = (".png", ".pdf", ".svg")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        import matplotlib
        from matplotlib.figure import Figure

        results = mixtures(blocks, path)
        if "fit" not in results[0].layers:
            raise RecipeError("There is no fit to plot; use the unmixer 'discard'.")
        with matplotlib.rc_context({"text.parse_math": False}):
            figure = Figure(figsize=(11, 6), layout="constrained")
            legend = _series(figure, results) if len(results) > 1 else _fit(figure, results[0])
            # Given outright, since a label that starts with "_" would be left out.
            figure.legend(legend.values(), legend, loc="outside right upper", frameon=False)
            figure.savefig(path, dpi=150)


def _fit(figure: Any, result: Activations) -> dict[str, Any]:
    ppm, mixture, fit = (result.layers[name][:, 0] for name in ("ppm", "mixture", "fit"))
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    used = np.isfinite(fit)
    legend = {
        "mixture": top.plot(ppm, np.where(used, mixture, np.nan), "k", linewidth=0.8)[0],
        "fit": top.plot(ppm, fit, color="tab:orange", linewidth=0.8)[0],
    }
    (blank,) = top.plot([], [], " ")
    top.set(ylabel="intensity", ylim=top.get_ylim())
    if not used.all():
        legend["left out"] = top.plot(ppm, np.where(used, np.nan, mixture), "0.75", lw=0.8)[0]
    for name, share in zip(result.names, result.values[:, 0], strict=True):
        legend[f"{share:z.1%}  {name}"] = blank
    shade = blank
    for low, high, share in result.layers.get("unexplained_ranges", np.empty((0, 3, 1)))[..., 0]:
        for axes in (top, bottom) if share > 0 else ():
            shade = axes.axvspan(low, high, color="tab:red", alpha=0.15, linewidth=0)
    legend[f"{result.layers['unexplained'][0]:z.1%}  unexplained"] = shade
    bottom.plot(ppm, mixture - fit, color="tab:blue", linewidth=0.8)
    bottom.set(xlabel="chemical shift (ppm)", ylabel="residual", xlim=_with_peaks(ppm, mixture))
    return legend


def _with_peaks(ppm: np.ndarray, mixture: np.ndarray) -> tuple[float, float]:
    """The stretch that has peaks, from high to low. Most of a raw spectrum is bare baseline."""
    heights = np.abs(mixture - np.median(mixture))
    low, high = ppm[heights >= heights.max() / 200][[0, -1]]
    return min(high + 0.3, ppm[-1]), max(low - 0.3, ppm[0])


def _series(figure: Any, results: list[Activations]) -> dict[str, Any]:
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    if (times := elapsed(results)) is None:
        places, step = np.arange(len(results)), -(-len(results) // _TICKS)
        names = [label(one)[-30:] for one in results]
        bottom.set_xticks(places[::step], names[::step], rotation=30, ha="right")
    else:
        unit = next((unit for unit, size in _UNITS.items() if times.max() >= 3 * size), "s")
        results, places = [results[n] for n in np.argsort(times)], np.sort(times) / _UNITS[unit]
        bottom.set(xlabel=f"time ({unit})")
    layers = {
        name: np.concatenate([{"values": one.values, **one.layers}[name] for one in results], -1)
        for name in ("values", "interval", "molar", "molar_interval", "unexplained")
        if name in {"values", *results[0].layers}
    }
    molar = "molar" in layers
    shares, (lows, highs) = (
        layers[name] for name in (("molar", "molar_interval") if molar else ("values", "interval"))
    )
    legend = {}
    for name, share, low, high in zip(results[0].names, shares, lows, highs, strict=True):
        (legend[name],) = top.plot(places, share, ".-")
        top.fill_between(places, low, high, color=legend[name].get_color(), alpha=0.2, linewidth=0)
    top.set(ylabel=f"{'molar share' if molar else 'share of the area'}, with its 95% interval")
    top.set_ylim(bottom=0)
    bottom.plot(places, layers["unexplained"], ".-", color="0.4")
    bottom.set(ylabel="unexplained", ylim=(0, max(0.1, 1.1 * layers["unexplained"].max())))
    return legend
