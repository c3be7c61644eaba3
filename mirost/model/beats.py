"""The weights of the refiners `beats` and `key`."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from pathlib import Path

import numpy as np

Weights = Mapping[str, np.ndarray]


@functools.cache
def shipped_weights() -> Weights:
    """The network's arrays by their names in torch, and the profiles of keys as "key"."""
    with np.load(Path(__file__).with_name("beats.npz"), allow_pickle=False) as archive:
        return {name: archive[name].astype(np.float32) for name in archive}
