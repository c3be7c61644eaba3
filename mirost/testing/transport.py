"""The promises of costs, dictionaries and unmixers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from mirost.core.data import Spectra, Templates, join
from mirost.core.stages import Cost, Dictionary, Unmixer
from mirost.core.streams.blocks import with_context
from mirost.errors import MirostError
from mirost.testing.example import Example
from mirost.testing.promises import (
    call_twice,
    check_blocks,
    expect,
    expect_finite,
    expect_shape,
    expect_type,
    promise,
)

_SAMPLES = 6  # few, since some solvers take seconds over each
_TARGETS = 50


def check_cost(cost: Cost, example: Example) -> None:
    """It gives a usable price for each pair of a bin and a target."""
    source, target = example.problem.axis, example.problem.templates.positions
    if target is None:
        target = source[1 :: len(source) // _TARGETS + 1]
    costs = call_twice("take two arrays of positions", cost, source, target)
    with promise("give a row for each source and a column for each target"):
        expect_shape(costs, (len(source), len(target)))
    with promise("give numbers, or inf to forbid a move"):
        expect(not np.isnan(costs).any(), "gave NaN")
        expect(not np.isneginf(costs).any(), "gave -inf")


def check_dictionary(dictionary: Dictionary, example: Example) -> None:
    """It gives a named, finite template for each target, on the input's axis."""

    def read(path: Path) -> Spectra:
        return join(example.pipeline.spectra(Path(path)))

    like = example.spectra
    more = [lambda: iter([like])] if "input" in getattr(dictionary, "needs", ()) else []
    words = "take a block of spectra and a way to read"
    templates = call_twice(words, dictionary, like, read, *more)
    with promise("give Templates"):
        expect_type(templates, Templates)
    with promise("give each target a name of its own, as text"):
        names = list(templates.names)
        expect(names and all(isinstance(name, str) for name in names), f"gave {names!r:.60}")
        expect(len(set(names)) == len(names), f"repeats '{max(names, key=names.count)}'")
    with promise("give finite values, with a row for each bin and a column for each name"):
        expect_shape(templates.values, (len(like.axis), len(names)))
        expect_finite(templates.values)
    if templates.positions is not None:
        with promise("give a finite position for each name, or none at all"):
            expect_shape(templates.positions, (len(names),))
            expect_finite(templates.positions)


def check_unmixer(unmixer: Unmixer, example: Example) -> None:
    """Its solver gives a column for each sample, whatever the blocks and threads."""
    problem, spectra = example.problem, example.spectra
    with promise("take a Problem and return a solver"):
        solver = unmixer(problem)
        expect(callable(solver), f"returned a {type(solver).__name__}")
    with promise("give its solver's context, if any, as two counts of samples"):
        before, after = context = getattr(solver, "context", (0, 0))
        expect(all(isinstance(n, int) and n >= 0 for n in context), f"it is {context}")

    def solve(block: Spectra) -> dict[str, np.ndarray]:
        found = solver(block)
        return dict(found) if isinstance(found, Mapping) else {"values": found}

    count = min(len(spectra), _SAMPLES)
    start = (len(spectra) - count) // 2
    # Repeated, so that even a short source has real samples after those that are solved.
    repeated = join([spectra] * (math.ceil(after / len(spectra)) + 1))
    padded = next(with_context([repeated], before, after))
    block = padded[start : start + before + count + after]
    layers = call_twice("solve a block of spectra", solve, block)
    with promise("give a row for each target and a column for each sample"):
        expect("values" in layers, f"gave only the layers {', '.join(layers)}")
        expect_shape(layers["values"], (len(problem.templates.names), count))
    with promise("give finite activations for finite spectra"):
        middle = block.values[:, before : before + count]
        expect_finite(layers["values"][:, np.isfinite(middle).all(axis=0) & middle.any(axis=0)])
    with promise("give each layer its samples along the last dimension"):
        for layer in layers.values():
            expect_shape(layer, (*np.shape(layer)[:-1], count))
    with promise("solve blank spectra, or refuse them with a MirostError"), suppress(MirostError):
        solve(replace(block, values=np.zeros_like(block.values)))
    spans = [(low, high) for low, high in ((0, 1), (1, count)) if low < high]
    check_blocks(
        solve,
        [block[low : before + high + after] for low, high in spans],
        [{name: layer[..., low:high] for name, layer in layers.items()} for low, high in spans],
    )
