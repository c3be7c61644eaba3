"""The promises of readers and front-ends."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mirost.core.data import Signal, Spectra
from mirost.core.recipe import Recipe
from mirost.core.stages import Frontend, Reader
from mirost.errors import MirostError, RecipeError
from mirost.testing.example import Example
from mirost.testing.promises import (
    call_twice,
    check_blocks,
    expect,
    expect_finite,
    expect_shape,
    expect_type,
    promise,
    same,
)

_RATES = (8000, 16_000)


def check_reader(reader: Reader, example: Example) -> None:
    """It gives a sound signal or sound spectra, and refuses a bad file in words."""
    if isinstance(source := example.source, Spectra):
        raise RecipeError("A reader is checked on a file; give its path as the source.")

    def read(path: Path) -> Signal | list[Spectra]:
        opened = reader(path)
        return opened if isinstance(opened, Signal) else list(opened)

    with promise("open the source as a Signal or as blocks of Spectra"):
        opened = read(source)
    if isinstance(opened, Signal):
        _check_signal(opened)
        _check_fingerprint(opened, example.pipeline.recipe, source)
    else:
        _check_spectra(opened)
        with promise("give the same result each time"):
            expect(same(opened, read(source)), "a second call gave another")

    noise = np.random.default_rng(0).bytes(2000)
    for state, content in (("missing", None), ("empty", b""), ("damaged", noise)):
        path = example.folder / f"{state}{source.suffix}"
        if content is not None:
            path.write_bytes(content)
        with promise(f"refuse a file that is {state} with a MirostError"):
            try:
                if isinstance(opened := read(path), Signal):
                    list(opened.read(_RATES[0]))
            except MirostError:
                continue
            expect(False, "accepted it")


def check_frontend(frontend: Frontend, example: Example) -> None:
    """It gives one spectrum for each frame, whatever the other frames are."""
    with promise("have the attributes rate, size and hop, as whole numbers above 0"):
        for name in ("rate", "size", "hop"):
            value = getattr(frontend, name, None)
            expect(isinstance(value, int | np.integer) and value > 0, f"its {name} is {value!r}")
    extra = sum(getattr(frontend, "context", (0, 0)))
    frames = np.random.default_rng(0).normal(0, 0.1, (7 + extra, frontend.size)).astype(np.float32)
    spectra = call_twice("take an array of frames x size", frontend, frames)
    _check_spectra([spectra])
    with promise("give a column of finite values for each frame"):
        expect_shape(spectra.values, (len(spectra.axis), len(frames) - extra))
        expect_finite(spectra.values)
    with promise("give finite values for silence"):
        expect_finite(frontend(np.zeros_like(frames)).values)
    parts = (slice(0, 1), slice(1, 4), slice(4, 7))
    blocks = [frames[part.start : part.stop + extra] for part in parts]
    check_blocks(frontend, blocks, [spectra[part] for part in parts])


def _check_signal(signal: Signal) -> None:
    with promise("yield a signal as one-dimensional pieces of finite float32"):
        pieces = [list(signal.read(rate)) for rate in _RATES]
        for piece in pieces[0]:
            expect_shape(piece, (piece.size,))
            expect(piece.dtype == np.float32, f"gave {piece.dtype}")
            expect_finite(piece)
    with promise("read a signal from its start each time, at the rate that is asked for"):
        low, high = (sum(map(len, some)) for some in pieces)
        found = f"gave {low} samples at {_RATES[0]} Hz and then {high} at {_RATES[1]} Hz"
        expect(low and abs(high - 2 * low) <= 4 + low / 100, found)
    if signal.fingerprint:
        with promise("give a signal one fingerprint"):
            expect(signal.fingerprint() == signal.fingerprint(), "it changed")


def _check_fingerprint(signal: Signal, recipe: Recipe, source: Path) -> None:
    """A reader that wraps another may change the samples, and pass the other's fingerprint on."""
    if not signal.fingerprint:
        return
    samples = signal.samples(_RATES[1])
    for option, value in recipe.options("reader").items():
        for changed in _other_values(value):
            try:
                other = recipe.set({f"reader.{option}": changed}).build("reader")(source)
                differs = not same(samples, other.samples(_RATES[1]))
            except (MirostError, ValueError):  # that value is out of its range
                continue
            with promise("give other samples another fingerprint, or give none"):
                alike = other.fingerprint and other.fingerprint() == signal.fingerprint()
                found = f"gave the same for {option}={value!r} and {option}={changed!r}"
                expect(not (differs and alike), found)


def _other_values(value: object) -> list[object]:
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return [type(value)(value / 2), value * 2 + 1]
    return []


def _check_spectra(blocks: Sequence[Spectra]) -> None:
    with promise("give Spectra"):
        expect(blocks, "gave none")
        for block in blocks:
            expect_type(block, Spectra)
    first = blocks[0]
    with promise("give all blocks one axis of finite, ascending positions, and name its unit"):
        expect_shape(first.axis, (len(first.axis),))
        expect_finite(first.axis)
        expect((np.diff(first.axis) >= 0).all(), "its axis steps down")
        expect(isinstance(first.unit, str), f"its unit is {first.unit!r}")
        for block in blocks:
            expect(np.array_equal(block.axis, first.axis), "the axis changed")
    with promise("give a row for each position on its axis, and samples along the last dimension"):
        for block in blocks:
            expect_shape(block.values, (len(block.axis), len(block)))
            for layer in block.layers.values():
                expect_shape(layer, (*layer.shape[:-1], len(block)))
