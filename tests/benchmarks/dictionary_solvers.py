"""Entropic transport against POT, and OST against PLCA at the paper's size, on one core."""

import time
from functools import partial

import numpy as np
import ot
from threadpoolctl import threadpool_limits

import mirost
from mirost.core.data import join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.plugins import load_plugins

BINS, TARGETS, SAMPLES = 200, 10, 200


def timed(job, repeats=5):
    """The job's result and its shortest time."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - began)
    return result, min(times)


def shifted_mixtures():
    """Templates of five peaks each, mixed three at a time, with the axis up to two bins off."""
    random, axis = np.random.default_rng(0), np.arange(BINS)
    centres = random.uniform(10, BINS - 10, (TARGETS, 5))

    def templates(shift):
        peaks = np.exp(-((axis[:, None, None] - centres - shift) ** 2) / 8).sum(axis=2) + 1e-3
        return peaks / peaks.sum(axis=0)

    truth = np.zeros((SAMPLES, TARGETS))
    for shares in truth:
        shares[random.choice(TARGETS, 3, replace=False)] = random.dirichlet(np.full(3, 3))
    spectra = np.column_stack([templates(random.uniform(-2, 2)) @ shares for shares in truth])
    return spectra, templates(0), (axis[:, None] - axis) ** 2.0, truth.T


def pot(spectra, templates, costs, *, entropy, alpha, iterations):
    """POT's solver of this problem, with a flat prior that is free to move."""
    free, flat = np.zeros((TARGETS, TARGETS)), np.full(TARGETS, 1 / TARGETS)
    options = {"reg": entropy, "reg0": 1, "alpha": alpha, "numItermax": iterations, "stopThr": 0}
    shares = np.column_stack(
        [ot.bregman.unmix(one, templates, costs, free, flat, **options) for one in spectra.T]
    )
    return shares / shares.sum(axis=0)


@threadpool_limits.wrap(1)
def _race():
    spectra, templates, costs, truth = shifted_mixtures()

    def error(shares):
        return np.nan_to_num(np.abs(shares - truth[:, : shares.shape[1]]).sum(axis=0), nan=2).mean()

    def quickest(solve, ladder, goal):
        for iterations in ladder:
            if error(solve(iterations=iterations)) <= goal:
                return iterations, *timed(partial(solve, iterations=iterations), 2)
        raise SystemExit(f"No run reached the error {goal:.3f}.")

    entropies, few = (1, 3, 10, 30), (spectra[:, :10], templates, costs)
    grid = [{"entropy": e, "alpha": a} for e in entropies for a in (0.01, 0.1, 0.5, 0.9, 0.99)]
    best = min(grid, key=lambda options: error(pot(*few, iterations=100, **options)))
    entropy = min(
        entropies, key=lambda e: error(mirost.entropic_ot(*few, entropy=e, iterations=30))
    )
    theirs = partial(pot, spectra, templates, costs, **best)
    ours = partial(mirost.entropic_ot, spectra, templates, costs, entropy=entropy)
    goal, ladder = 1.1 * error(theirs(iterations=300)), (1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300)
    runs = {
        "POT": quickest(theirs, ladder, goal),
        "`mirost.entropic_ot`": quickest(ours, ladder, goal),
        "`mirost.entropic_ot`, by its default stopping rule": ("Up to 2000", *timed(ours, 1)),
    }
    return [
        (name, count, error(shares), f"{took:.2g} s")
        for name, (count, shares, took) in runs.items()
    ]


def against_pot(bench):
    return [("", "Iterations", "Error", "Time"), *_race()]


@threadpool_limits.wrap(1)
def solver_seconds(recipe, recording):
    # The paper's recordings are at 44.1 kHz, which gives its window 2048 bins.
    size = {"reader.start": 15, "reader.end": 30, "frontend.rate": 44_100}
    size |= {"frontend.fmax": 22_050, "frontend.window": 4096 / 44_100}
    pipeline = Pipeline(Recipe.load(recipe, load_plugins()).set(size), jobs=1)
    spectra = join(pipeline.spectra(recording))
    solve = pipeline.stage("unmixer")(pipeline.problem(spectra, spectra))
    return timed(partial(solve, spectra))[1]


def against_plca(bench):
    recording = bench.music / "paper" / "mz_311_1_ENSTDkCl.flac"
    ours = (solver_seconds(recipe, recording) for recipe in ("plca", "ost_plain", "ost_e"))
    yield "", "PLCA", "OST", "OST_e"
    yield "Ours", *(f"{seconds:.2g} s" for seconds in ours)
    yield "The paper's", "14.9 s", "0.004 s", "0.21 s"
