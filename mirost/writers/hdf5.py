"""Activations as HDF5."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Activations
from mirost.files.hdf5 import create_hdf5

FORMAT_VERSION = 1


class Hdf5:
    """Activations with their names, positions, times, labels, layers and the resolved recipe."""

    takes = Activations
    extensions = (".h5", ".hdf5")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        with create_hdf5(path) as file:
            layers = file.create_group("layers")
            labels: list[str] = []
            for block in blocks:
                _append(file, "activations", block.values)
                if block.times is not None:
                    _append(file, "times", block.times)
                labels += block.labels or ()
                for name, layer in block.layers.items():
                    _append(layers, name, layer)
            file["names"] = np.array(block.names, dtype=object)
            if labels:
                file["labels"] = np.array(labels, dtype=object)
            if block.positions is not None:
                file["positions"] = block.positions
            recipe = block.attributes.get("recipe", "")
            file.attrs.update(version=FORMAT_VERSION, unit=block.unit, recipe=recipe)


def _append(group: Any, name: str, array: np.ndarray) -> None:
    *rows, count = array.shape
    if name not in group:
        growing = {"maxshape": (*rows, None), "chunks": (*rows, min(max(count, 1), 512))}
        group.create_dataset(name, (*rows, 0), array.dtype, **growing)
    dataset = group[name]
    done = dataset.shape[-1]
    dataset.resize(done + count, axis=len(rows))
    dataset[..., done:] = array
