"""Streams of blocks: cutting a signal into frames, and giving blocks their neighbours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mirost.core.data import Block, join


def frame(
    pieces: Iterable[np.ndarray],
    size: int,
    hop: int,
    centre: int,
    block: int,
    context: tuple[int, int] = (0, 0),
) -> Iterator[np.ndarray]:
    """Yield `block` x `size` frames as soon as they are complete, and the rest at the end.

    Frame n has the signal's sample n * hop at its index `centre`, with zeros beyond the signal's
    ends. Even an empty signal has one frame, so every later stage sees at least one block. Each
    block has `context` more frames before and after its own.
    """
    (before, after), extra = context, sum(context)
    span, stride = (block + extra - 1) * hop + size, block * hop
    held = centre + before * hop
    pending = [np.zeros(held, np.float32)]
    for piece in pieces:
        pending.append(piece)
        held += len(piece)
        if held >= max(span, stride):
            samples = np.concatenate(pending)
            while len(samples) >= max(span, stride):
                yield sliding_window_view(samples[:span], size)[::hop]
                samples = samples[stride:]
            pending, held = [samples], len(samples)
    samples = np.concatenate([*pending, np.zeros(size - centre + after * hop, np.float32)])
    if len(samples) >= size:
        frames = sliding_window_view(samples, size)[::hop]
        for start in range(0, len(frames) - extra, block):
            yield frames[start : start + block + extra]


def with_context(blocks: Iterable[Block], before: int, after: int) -> Iterator[Block]:
    """Yield overlapping blocks, so that each sample is in the middle of exactly one.

    Each has `before` and `after` samples around its middle. Beyond the ends these are zeros, and
    their times go on at the same pace.
    """
    if not before and not after:
        yield from blocks
        return
    held: Block | None = None
    for block in blocks:
        held = join([_blank(block, -before) if held is None else held, block])
        if len(held) > before + after:
            yield held
            held = held[len(held) - before - after :]
    if held is not None and len(held) > before:
        yield join([held, _blank(held, after)])


def _blank(block: Block, count: int) -> Block:
    """Zeros to put after a block, or before it if `count` is negative."""

    def zeros(like: np.ndarray) -> np.ndarray:
        return np.zeros_like(like, shape=(*like.shape[:-1], abs(count)))

    times = block.times
    if times is not None:
        step = times[-1] - times[-2] if len(times) > 1 else 0.0
        times = (
            times[0] + step * np.arange(count, 0)
            if count < 0
            else times[-1] + step * np.arange(1, count + 1)
        )
    layers = {name: zeros(layer) for name, layer in block.layers.items()}
    labels = block.labels and [""] * abs(count)
    return replace(block, values=zeros(block.values), times=times, labels=labels, layers=layers)
