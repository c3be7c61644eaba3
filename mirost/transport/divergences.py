"""Measures of fit between spectra.

Each compares one spectrum of M bins with another, and gives a number. Given M x N spectra on either
side or on both, it gives N numbers.
"""

from __future__ import annotations

import numpy as np

from mirost.core.problem import check_costs
from mirost.errors import MirostError
from mirost.unmixers.lp import cheapest_mixture, check_size


def l2_divergence(spectra: np.ndarray, models: np.ndarray) -> np.ndarray:
    """The Euclidean distance sqrt(sum((v - w)^2)) between spectra v and models w."""
    spectra, models = _rows(spectra, models, same_bins=True)
    return np.linalg.norm(spectra - models, axis=-1)


def kl_divergence(spectra: np.ndarray, models: np.ndarray) -> np.ndarray:
    """The Kullback-Leibler divergence sum(v log(v / w) - v + w) of spectra v from models w.

    The last two terms cancel when v and w have the same sum. It is inf if v has mass where w has
    none.
    """
    from scipy.special import kl_div

    spectra, models = _rows(spectra, models, same_bins=True)
    _check_masses(spectra, models)
    return kl_div(spectra, models).sum(axis=-1)


def transport_divergence(spectra: np.ndarray, models: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """The least sum(T * C) over plans T >= 0 with row sums v and column sums w, exactly.

    The `costs` C have a row for each bin of the spectra v and a column for each bin of the models
    w, which must have the same sum. It is inf if infinite costs forbid every plan.

    >>> costs = np.subtract.outer([0.0, 1, 2], [0, 1, 2]) ** 2
    >>> float(mirost.transport_divergence(np.array([1.0, 0, 0]), np.array([0, 0, 1.0]), costs))
    4.0
    """
    spectra, models = _rows(spectra, models, same_bins=False)
    _check_masses(spectra, models)
    costs = check_costs(costs, (spectra.shape[-1], models.shape[-1]), "The cost matrix")
    prices = np.zeros(spectra.shape[:-1])
    reached = np.atleast_2d(models).any(axis=0)
    check_size(len(costs), (int(reached.sum()), 1), prices.size)
    for index in np.ndindex(prices.shape):
        spectrum, model = spectra[index], models[index][reached]
        mass, room = spectrum.sum(), model.sum()
        if abs(mass - room) > 1e-5 * mass:
            raise MirostError(
                f"Transport needs equal masses, not {mass:g} and {room:g}; divide each by its sum."
            )
        if mass:
            _, price = cheapest_mixture(spectrum / mass, model[:, None] / room, costs[:, reached])
            prices[index] = price * mass
    return prices[()]


def _rows(spectra: np.ndarray, models: np.ndarray, *, same_bins: bool) -> list[np.ndarray]:
    """Both with their bins along the last axis, and with as many rows."""
    pair = [np.asarray(one, dtype=float).T for one in (spectra, models)]
    samples = {one.shape[:-1] for one in pair} - {()}
    usable = all(one.ndim in (1, 2) for one in pair) and len(samples) <= 1
    if not usable or (same_bins and pair[0].shape[-1] != pair[1].shape[-1]):
        raise MirostError(
            f"Spectra of the shapes {np.shape(spectra)} and {np.shape(models)} cannot be compared; "
            "give each as M bins, or as M bins x N samples."
        )
    return [np.broadcast_to(one, (*max(samples, default=()), one.shape[-1])) for one in pair]


def _check_masses(*arrays: np.ndarray) -> None:
    if not all(((array >= 0) & (array < np.inf)).all() for array in arrays):
        raise MirostError("This divergence needs spectra that are finite and not negative.")
