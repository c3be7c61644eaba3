"""This plugin's names for the layers of mirost's unmixer `peaks`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mirost import Activations

_NAMES = {"axis": "ppm", "model": "fit", "amount": "molar", "amount_interval": "molar_interval"}
_AXIS = {"axis": "chemical shift (ppm)", "falling": True}


def with_own_names(layers: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The layers of `peaks` under these names. Evaluators still find the "amount"."""
    renamed = {_NAMES.get(name, name): layer for name, layer in layers.items()}
    return renamed | {name: layer for name, layer in layers.items() if name == "amount"}


def for_mirost(found: Activations) -> Activations:
    """A result as mirost's own writers take it."""
    if found.unit != "ppm":
        return found
    general = {own: name for name, own in _NAMES.items()}
    layers = {general.get(name, name): layer for name, layer in found.layers.items()}
    return replace(found, layers=layers, attributes={**found.attributes, **_AXIS})
