"""A model's place behind some front-end and cost other than the shipped ones."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Spectra
from mirost.model.inputs import AXIS, NOTES

_RIVAL = 3  # the entropy of a bin's transport is what its fourth cheapest note costs extra


@dataclass(frozen=True, eq=False)
class Behind:
    """The ``frontend`` and ``cost`` that a model was trained behind, each as its `entry_text`.

    ``axis`` is the front-end's, in Hz, and ``power`` the exponent of its magnitudes. ``plan`` is
    the cost's transport, as bins x notes. Without a cost it has no columns.
    """

    frontend: str
    axis: np.ndarray
    power: float
    cost: str
    plan: np.ndarray

    @classmethod
    def from_arrays(
        cls,
        frontend: np.ndarray,
        axis: np.ndarray,
        power: np.ndarray,
        cost: np.ndarray,
        plan: np.ndarray,
    ) -> Behind:
        if plan.shape not in ((len(axis), 0), (len(axis), NOTES)):
            raise ValueError(plan.shape)
        for text in filter(None, (str(frontend), str(cost))):
            name_in(text)
        return cls(str(frontend), axis, float(power), str(cost), plan)

    def adapter(self) -> Callable[[Spectra], Spectra]:
        """What makes this front-end's spectra into those of `pitch`, with the layer `carried`."""
        on_axis = np.array_equal(self.axis, AXIS)
        filters = _filters(self.axis)

        def magnitudes(values: np.ndarray) -> np.ndarray:
            return np.maximum(values, 0, dtype=np.float32) ** (1 / self.power)

        def regrid(values: np.ndarray) -> np.ndarray:
            return magnitudes(values) if on_axis else np.sqrt(magnitudes(values).T ** 2 @ filters).T

        def adapt(spectra: Spectra) -> Spectra:
            long, short = regrid(spectra.values), spectra.layers.get("short")
            has_short = short is not None and short.shape == spectra.values.shape
            layers = {"short": regrid(spectra.layers["short"]) if has_short else long}
            if (
                self.cost
            ):  # the mass is the root of the magnitudes, as in the model's own transports
                layers["carried"] = (np.sqrt(magnitudes(spectra.values)).T @ self.plan).T ** 2
            return replace(spectra, values=long, axis=AXIS, layers={**spectra.layers, **layers})

        return adapt


def entry_text(entry: Mapping[str, Any]) -> str:
    """A stage's name and options in JSON. A file counts by its name, so that it can be moved."""

    def plain(value: Any) -> str:
        if isinstance(value, Path):
            return value.name
        return str(getattr(value, "__name__", type(value).__name__))

    return json.dumps(dict(entry), default=plain)


def name_in(text: str) -> str:
    return str(json.loads(text)["name"])


def difference(trained: str, given: str) -> tuple[str, str] | None:
    """Each of two entries in words, if they differ in name or in an option that both have."""
    old, new = json.loads(trained), json.loads(given)
    if old["name"] != new["name"]:
        return f"'{old['name']}'", f"'{new['name']}'"
    for option in old:
        if old[option] != new.get(option, old[option]):
            return f"'{old['name']}' with {option} {old[option]}", f"{option} {new[option]}"
    return None


def plan_of(costs: np.ndarray) -> np.ndarray:
    """An entropic transport under bins x notes `costs`, whatever their unit and offset.

    Each note's column is scaled to a length of 1, so that high notes, which have many more bins of
    a linear axis, weigh no more than low ones.
    """
    allowed = np.isfinite(costs)
    finite = np.where(allowed, costs, costs[allowed].max(initial=0))
    extra = finite - finite.min(axis=1, keepdims=True)
    entropy = np.sort(extra, axis=1)[:, _RIVAL, None] / 4 + 1e-12
    shares = allowed * np.exp(-np.minimum(extra / entropy, 30))
    shares /= shares.sum(axis=1, keepdims=True).clip(1e-6)
    return (shares / np.linalg.norm(shares, axis=0).clip(1)).astype(np.float32)


def _filters(axis: np.ndarray) -> np.ndarray:
    """Triangles from any axis to `AXIS`. They interpolate where its bins are further apart."""
    ordered = np.unique(axis)
    spacing = np.interp(AXIS, ordered, np.gradient(ordered))
    widths = np.maximum(AXIS * (1 - 2 ** (-1 / 36)), spacing)
    return np.maximum(0, 1 - np.abs(axis[:, None] - AXIS) / widths).astype(np.float32)
