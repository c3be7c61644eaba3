"""The method itself: a cost matrix, and one sample's transport plan."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.display import ACCENT, PAPER
from mirost.core.problem import Problem
from mirost.pictures.canvas import colour_map, picture, printable
from mirost.pictures.spectrogram import COLOURS

_GLOW = (PAPER, COLOURS[2], "#9a5a8c", ACCENT, "#fff6e0")
_NAMED, _MOVES = 8, 3000  # the most targets that are labelled, and moves that are drawn


def draw_costs(path: Path, problem: Problem, title: str, inputs: Iterable[Path] = ()) -> None:
    """Draw what it costs to carry each bin to each target. Cheap moves are bright."""
    from matplotlib.colors import AsinhNorm, Normalize

    costs = np.ma.masked_invalid(problem.costs())
    low, typical, high = np.percentile(costs.compressed() if costs.count() else 0, [0, 5, 100])
    # Squared distances span many decades, of which only the lowest decide anything.
    wide = low >= 0 and 0 < 100 * typical < high
    norm = AsinhNorm(typical / 3, low, high) if wide else Normalize(low, high)
    with picture(path, 9, 4.6, inputs) as sheet:
        axes, rows = sheet.subplots(), np.arange(costs.shape[1])
        order = np.argsort(problem.axis)
        style = {"cmap": colour_map(*_GLOW[::-1]), "norm": norm, "rasterized": True}
        mesh = axes.pcolormesh(problem.axis[order], rows, costs[order].T, **style)
        sheet.colorbar(mesh, label="cost", pad=0.015, format="%g")
        _label_bins(axes, problem)
        _label_targets(axes, problem, rows[:: -(-len(rows) // _NAMED)])
        axes.set_title(printable(title))


def draw_plan(
    path: Path,
    problem: Problem,
    spectrum: np.ndarray,
    matrix: np.ndarray,
    title: str,
    inputs: Iterable[Path] = (),
) -> None:
    """Draw the spectrum on top, each move as a dot below it, and what each target gets beside."""
    received, rows = matrix.sum(axis=0), np.arange(matrix.shape[1])
    largest = np.argsort(matrix, axis=None)[-_MOVES:]
    bins, targets = np.unravel_index(largest, matrix.shape)
    weights = matrix[bins, targets] / (matrix.max() or 1)
    with picture(path, 9, 5.4, inputs) as sheet:
        ratios = {"width_ratios": (6, 1), "height_ratios": (1, 3)}
        (above, corner), (moves, beside) = sheet.subplots(
            2, 2, sharex="col", sharey="row", **ratios
        )
        above.fill_between(problem.axis, spectrum, color=COLOURS[4], lw=0.8, label="to noise")
        above.fill_between(problem.axis, matrix.sum(axis=1), color=ACCENT, lw=0.8, label="carried")
        above.set(yticks=[], ylim=0, ylabel="spectrum", title=printable(title))
        corner.axis("off")
        if not np.allclose(matrix.sum(), spectrum.sum(), rtol=1e-3):
            corner.legend(*above.get_legend_handles_labels(), loc="center left")
        moves.scatter(problem.axis[bins], targets, 110 * weights, ACCENT, linewidths=0)
        beside.barh(rows, received, color=ACCENT)
        beside.set(xticks=[], xlabel="received", ylim=(-1, len(rows)))
        _label_bins(moves, problem)
        _label_targets(moves, problem, _strongest(received))
        moves.grid(axis="y", color="white", alpha=0.1)


def _strongest(received: np.ndarray) -> list[int]:
    """The targets that got most, as far as their labels do not collide."""
    chosen: list[int] = []
    for row in np.argsort(-received):
        apart = all(abs(row - other) > len(received) / 32 for other in chosen)
        if apart and received[row] > 0.05 * received.max():
            chosen.append(int(row))
    return chosen[:_NAMED]


def _label_bins(axes: Any, problem: Problem) -> None:
    low, high = problem.axis.min(), problem.axis.max()
    if problem.unit == "Hz" and low > 0:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    axes.set(xlim=(low, high), xlabel=printable(f"bin, in {problem.unit}"))


def _label_targets(axes: Any, problem: Problem, rows: Any) -> None:
    axes.set_yticks(rows, [printable(problem.templates.names[row]) for row in rows])
    axes.set_ylabel("target")
