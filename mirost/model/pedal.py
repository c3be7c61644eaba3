"""The network that hears the sustain pedal: dilated convolutions over time, run by NumPy."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

DILATIONS = (1, 2, 4, 8, 16, 32, 3, 1)
REACH = sum(DILATIONS)  # frames to either side
_SHIPPED = Path(__file__).with_suffix(".npz")


def load_weights(path: Path = _SHIPPED) -> dict[str, np.ndarray]:
    """Each layer's matrix and bias."""
    with np.load(path, allow_pickle=False) as archive:
        return {name: archive[name].astype(np.float32) for name in archive}


def log_odds(weights: Mapping[str, np.ndarray], cues: np.ndarray) -> np.ndarray:
    """That the pedal is down, in each of N frames of cues but for `REACH` at either end."""

    def layer(name: str, x: np.ndarray) -> np.ndarray:
        return weights[f"{name}.weight"] @ x + weights[f"{name}.bias"][:, None]

    x = layer("first", cues)
    for n, gap in enumerate(DILATIONS):
        taps = np.vstack([x[:, : -2 * gap], x[:, gap:-gap], x[:, 2 * gap :]])
        x = x[:, gap:-gap] + layer(f"blocks.{n}", taps.clip(0))
    return layer("last", x.clip(0))[0]
