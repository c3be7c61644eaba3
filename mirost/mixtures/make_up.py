"""What any unmixer's activations say of a mixture's make-up."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Activations


def make_up(found: Activations) -> dict[str, np.ndarray]:
    """The layers with the K x N "proportion", and with "scale" and "amount" if these can be known.

    Activations with the layer "unexplained" are proportions already. Any others are masses: sums
    over the axis of what each target explains.
    """
    layers, known = dict(found.layers), found.attributes
    if "unexplained" in layers:
        return layers | {"proportion": found.values}
    masses = found.values.astype(float)
    whole = masses.sum(axis=0) + layers.get("noise", 0)
    layers |= {"activation": masses, "proportion": _ratio(masses, whole)}
    if "noise" in layers:
        layers["unexplained"] = _ratio(layers["noise"], whole)
    if "scale" not in layers and "masses" in known:
        layers["scale"] = _ratio(masses, known["masses"][:, None])
    if "amount" not in layers and known.get("responses") is not None:
        signals = layers["proportion" if known.get("measure") == "area" else "scale"]
        layers["amount"] = shares(signals / known["responses"][:, None])
    return layers


def shares(parts: np.ndarray) -> np.ndarray:
    """Each column over its sum. One of zeros stays so."""
    return _ratio(parts, parts.sum(axis=0))


def _ratio(parts: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return parts / np.where(whole == 0, np.inf, whole)
