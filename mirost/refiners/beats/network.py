"""The network at run time, in NumPy: a convolution and bidirectional LSTMs over events."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mirost.notes.beats import Metre

METRES = tuple(map(Metre.parse, ["2/4", "3/4", "4/4", "2/2", "3/8", "6/8", "9/8", "12/8"]))
PERIODS = 0.18 * 2 ** (np.arange(33) / 8)  # seconds
SWAYS = 0.004 * 2.0 ** np.arange(7)  # mean changes of the log period from one beat to the next
PHASES = 12
LAYERS = 3

# The questions that the network answers for each event, and how many answers each has.
HEADS = {
    "role": 3,  # between beats, on a beat, on a downbeat
    "phase": PHASES,  # how far through its beat
    "count": 9,  # which beat of 2, of 3 or of 4
    "period": len(PERIODS),
    "metre": len(METRES),
    "sway": len(SWAYS),
    "pulse": 2,  # without one, with one
}

Answers = dict[str, np.ndarray]


def nearest_metre(metre: Metre) -> int | None:
    """The index of the known metre that is counted like this one."""
    if metre in METRES:
        return METRES.index(metre)
    counted = [(one.beats, one.compound) for one in METRES]
    wanted = metre.beats, metre.compound
    return counted.index(wanted) if wanted in counted else None


def with_metre(features: np.ndarray, metre: Metre | None) -> np.ndarray:
    """The features, followed by the hint of a metre or by zeros."""
    hint = np.zeros((len(features), len(METRES)), np.float32)
    if metre and (index := nearest_metre(metre)) is not None:
        hint[:, index] = 2
    return np.hstack([features, hint])


def run(weights: Mapping[str, np.ndarray], features: np.ndarray) -> Answers:
    """Each head's log probabilities, for events x passages x features."""

    def linear(name: str, x: np.ndarray) -> np.ndarray:
        flat = x.reshape(-1, x.shape[-1]) @ weights[f"{name}.weight"].T + weights[f"{name}.bias"]
        return flat.reshape(*x.shape[:-1], -1)

    x = linear("embed", features)
    padded = np.pad(np.maximum(_normalise(x), 0), ((1, 1), (0, 0), (0, 0)))
    x += np.maximum(linear("mix", np.concatenate([padded[:-2], padded[1:-1], padded[2:]], 2)), 0)
    for layer in range(LAYERS):
        x += _lstm(weights, f"layers.{layer}", _normalise(x))
    logits = np.split(linear("answer", _normalise(x)), np.cumsum(list(HEADS.values()))[:-1], axis=2)
    return {name: _log_softmax(one) for name, one in zip(HEADS, logits, strict=True)}


def _normalise(x: np.ndarray) -> np.ndarray:
    return (x - x.mean(axis=-1, keepdims=True)) / np.sqrt(x.var(axis=-1, keepdims=True) + 1e-5)


def _log_softmax(x: np.ndarray) -> np.ndarray:
    x = x - x.max(axis=-1, keepdims=True)
    return x - np.log(np.exp(x).sum(axis=-1, keepdims=True))


def _lstm(weights: Mapping[str, np.ndarray], name: str, x: np.ndarray) -> np.ndarray:
    """Both directions of a layer in torch's layout, stepped together."""

    def both(part: str) -> np.ndarray:
        return np.stack([weights[f"{name}.{part}_l0{way}"].T for way in ("", "_reverse")])

    steps, passages, width = x.shape
    size = width // 2
    drive = np.stack([x, x[::-1]]).reshape(2, -1, width) @ both("weight_ih")
    drive = (drive + (both("bias_ih") + both("bias_hh"))[:, None]).reshape(2, steps, passages, -1)
    recurrent = np.ascontiguousarray(both("weight_hh"))
    hidden = cell = np.zeros((2, passages, size), np.float32)
    states = np.empty((2, steps, passages, size), np.float32)
    for step in range(steps):
        total = drive[:, step] + hidden @ recurrent
        gates = 0.5 + 0.5 * np.tanh(0.5 * total)
        news = np.tanh(total[..., 2 * size : 3 * size])
        cell = gates[..., size : 2 * size] * cell + gates[..., :size] * news
        hidden = states[:, step] = gates[..., 3 * size :] * np.tanh(cell)
    return np.concatenate([states[0], states[1, ::-1]], axis=2)
