"""A mixture's fit, or the course of a series, as a picture."""

from __future__ import annotations

import importlib.util
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Activations, join
from mirost.errors import MirostError, RecipeError, printable
from mirost.mixtures.make_up import make_up

Legend = dict[str, Any]

_SECONDS = {"h": 3600, "min": 60, "s": 1}
_TICKS = 25
_LISTED = 20  # components; the legend has room for so many


class Picture:
    """One mixture with its fit and their difference, or the proportions of a series.

    An unmixer that gives no fitted curve gets a bar for each component.
    """

    takes = Activations
    extensions = (".png", ".pdf", ".svg")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        if not importlib.util.find_spec("matplotlib"):
            raise MirostError("Drawing needs matplotlib; run: pip install 'mirost[plot]'")
        from matplotlib import figure, rc_context

        first = list(itertools.islice(blocks, 2))
        if first[0].labels is None and sum(map(len, first)) > 1:
            raise RecipeError(
                f"A '{path.suffix}' file shows one mixture or a series of named ones, and the "
                "input has many frames or pixels; write to '.h5' or '.csv', or see 'mirost draw'."
            )
        found = join(itertools.chain(first, blocks))
        draw = _series if len(found) > 1 else _fit if "model" in found.layers else _bars
        with rc_context({"text.parse_math": False}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            sheet = figure.Figure(figsize=(11, 6), layout="constrained")
            if legend := draw(sheet, found):
                # Given outright, since a label that starts with "_" would be left out.
                labels = list(map(printable, legend))
                sheet.legend(legend.values(), labels, loc="outside right upper", frameon=False)
            sheet.savefig(path, dpi=150)


def _fit(sheet: Any, found: Activations) -> Legend:
    layers = {name: layer[..., 0] for name, layer in make_up(found).items()}
    axis, mixture, model = layers["axis"], layers["mixture"], layers["model"]
    top, bottom = sheet.subplots(2, sharex=True, height_ratios=(3, 1))
    used = np.isfinite(model)
    legend = {
        "mixture": top.plot(axis, np.where(used, mixture, np.nan), "k", linewidth=0.8)[0],
        "fit": top.plot(axis, model, color="tab:orange", linewidth=0.8)[0],
    }
    (blank,) = top.plot([], [], " ")
    top.set(ylabel="intensity", ylim=top.get_ylim())
    if not used.all():
        legend["not fitted"] = top.plot(axis, np.where(used, np.nan, mixture), "0.75", lw=0.8)[0]
    legend["Share of the area" + " (and amount)" * ("amount" in layers)] = blank
    for n in _largest(found):
        amount = f" ({layers['amount'][n]:z.1%})" if "amount" in layers else ""
        legend[f"{layers['proportion'][n]:z.1%}{amount}  {found.names[n]}"] = blank
    shade = blank
    for low, high, share in layers.get("unexplained_ranges", ()):
        for axes in (top, bottom) if share > 0 else ():
            shade = axes.axvspan(low, high, color="tab:red", alpha=0.15, linewidth=0)
    legend[f"{layers.get('unexplained', 0):z.1%}  unexplained"] = shade
    bottom.plot(axis, mixture - model, color="tab:blue", linewidth=0.8)
    ends = _with_peaks(axis, mixture)
    bottom.set(
        xlabel=printable(found.attributes.get("axis") or found.unit),
        ylabel="residual",
        xlim=ends[::-1] if found.attributes.get("falling") else ends,
    )
    return legend


def _with_peaks(axis: np.ndarray, mixture: np.ndarray) -> tuple[float, float]:
    """The stretch that has peaks. Most of a raw spectrum may be bare baseline."""
    heights = np.abs(mixture - np.median(mixture))
    low, high = axis[heights >= heights.max() / 200][[0, -1]]
    margin = (high - low or np.ptp(axis)) / 20
    return max(low - margin, axis[0]), min(high + margin, axis[-1])


def _bars(sheet: Any, found: Activations) -> Legend:
    axes, shown = sheet.subplots(), _largest(found)[::-1]
    names = [printable(found.names[n]) for n in shown]
    bars = axes.barh(range(len(shown)), make_up(found)["proportion"][shown, 0], tick_label=names)
    axes.bar_label(bars, fmt="{:.1%}", padding=3)
    axes.set(xlabel="share of the area")
    return {}


def _series(sheet: Any, found: Activations) -> Legend:
    layers = make_up(found)
    top, bottom = sheet.subplots(2, sharex=True, height_ratios=(4, 1))
    if found.times is None or not np.ptp(found.times) > 0:
        places, step = np.arange(len(found)), -(-len(found) // _TICKS)
        labels = [printable(label[-30:]) for label in found.labels or ()]
        bottom.set_xticks(places[::step], labels[::step], rotation=30, ha="right")
    else:
        elapsed = found.times - found.times.min()
        unit = next((unit for unit, size in _SECONDS.items() if elapsed.max() >= 3 * size), "s")
        layers = {name: layer[..., np.argsort(elapsed)] for name, layer in layers.items()}
        places = np.sort(elapsed) / _SECONDS[unit]
        bottom.set(xlabel=f"time ({unit})")
    if "amount" in layers:
        title, shares, intervals = (
            "share of the amount",
            layers["amount"],
            layers.get("amount_interval"),
        )
    else:
        title, shares, intervals = "share of the area", layers["proportion"], layers.get("interval")
    legend = {}
    for n in _largest(found):
        (line,) = top.plot(places, shares[n], ".-")
        legend[found.names[n]] = line
        if intervals is not None:
            top.fill_between(places, *intervals[:, n], color=line.get_color(), alpha=0.2, lw=0)
    top.set(ylabel=title + ", with its 95% interval" * (intervals is not None))
    top.set_ylim(bottom=0)
    unexplained = layers.get("unexplained", np.zeros(len(found)))
    bottom.plot(places, unexplained, ".-", color="0.4")
    bottom.set(ylabel="unexplained", ylim=(0, max(0.1, 1.1 * unexplained.max())))
    return legend


def _largest(found: Activations) -> np.ndarray:
    """The components that there is room for, in the library's order."""
    return np.sort(np.argsort(-found.values.max(axis=1), kind="stable")[:_LISTED])
