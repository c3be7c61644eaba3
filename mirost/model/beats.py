"""The weights of the refiners `beats` and `key`, and their file."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

Weights = Mapping[str, np.ndarray]

NETWORKS = 2  # they err in different places, so together they beat one that trained for longer


class BeatModel(NamedTuple):
    """Each network's arrays by their names in torch, and the profiles of keys."""

    networks: Sequence[Weights]
    key: np.ndarray

    @classmethod
    def load(cls, path: Path) -> BeatModel:
        with np.load(path, allow_pickle=False) as archive:
            names = [name for name in archive if f"{name}:scale" in archive]
            stacks = {name: archive[name] * archive[f"{name}:scale"] for name in names}
            networks = [{name: one[n] for name, one in stacks.items()} for n in range(NETWORKS)]
            return cls(networks, archive["key"].astype(np.float32))

    def arrays(self) -> dict[str, np.ndarray]:
        """What the file holds: each row of weights in 8 bits, beside its scale."""
        arrays = {"key": self.key.astype(np.float16)}
        for name in self.networks[0]:
            stack = np.stack([network[name] for network in self.networks])
            scale = np.abs(stack).max(axis=-1, keepdims=True).clip(1e-6) / np.float32(127)
            arrays |= {name: np.rint(stack / scale).astype(np.int8), f"{name}:scale": scale}
        return arrays


@functools.cache
def shipped() -> BeatModel:
    return BeatModel.load(Path(__file__).with_name("beats.npz"))
