"""The error of a mixture's make-up."""

from __future__ import annotations

import warnings
from pathlib import PurePath

import numpy as np

from mirost.core.data import Activations
from mirost.errors import MirostError, MirostWarning
from mirost.mixtures.make_up import make_up, shares
from mirost.mixtures.named_rows import as_name


class Amounts:
    """The mean and the largest absolute error of the components' shares, in percentage points.

    Mixtures and components are matched by name, and both sides are scaled to sum to 100. The
    estimate's amounts count if it has any. Otherwise its scales over the reference's responses do,
    or else its proportions.
    """

    takes = Activations
    labels = Activations

    def __call__(self, reference: Activations, estimate: Activations) -> dict[str, float]:
        _check_names(reference, estimate)
        errors = [
            _errors(_partner(reference, estimate, n), estimate[n : n + 1])
            for n in range(len(estimate))
        ]
        return {
            "mean_error": float(np.mean([one.mean() for one in errors])),
            "largest_error": float(np.mean([one.max() for one in errors])),
        }


def _check_names(reference: Activations, estimate: Activations) -> None:
    """One side may list more components. If each has one that the other lacks, it may be a slip."""
    true, found = ({*map(as_name, side.names)} for side in (reference, estimate))
    if not true & found:
        raise MirostError(
            f"The reference has components such as '{reference.names[0]}' and the estimate "
            f"'{estimate.names[0]}'; give them the same names."
        )
    if true - found and found - true:
        warnings.warn(
            f"Only the reference has '{min(true - found)}', and only the estimate has "
            f"'{min(found - true)}'; if they are one component, give it one name.",
            MirostWarning,
            stacklevel=3,
        )


def _partner(reference: Activations, estimate: Activations, index: int) -> Activations:
    """The reference of one of the estimate's mixtures."""
    label = as_name(estimate.labels[index]) if estimate.labels else None
    for n, known in enumerate(reference.labels or ()):
        if label in (known, PurePath(known).stem):
            return reference[n : n + 1]
    if len(reference) == len(estimate) and (
        len(reference) == 1 or not (label and reference.labels)
    ):
        return reference[index : index + 1]
    raise MirostError(
        f"The reference has no mixture '{label or index + 1}'; it has "
        f"{', '.join(reference.labels or [str(len(reference))]):.200}."
    )


def _errors(reference: Activations, estimate: Activations) -> np.ndarray:
    """For one mixture, the error of each component that either side has."""
    names = list(dict.fromkeys(map(as_name, [*reference.names, *estimate.names])))

    def by_name(side: Activations, column: np.ndarray, default: float = 0) -> np.ndarray:
        numbers = dict(zip(map(as_name, side.names), column[:, 0], strict=True))
        return np.array([numbers.get(name, default) for name in names], float)

    layers = make_up(estimate)
    found = by_name(estimate, layers.get("amount", layers["proportion"]))
    if "amount" not in layers and "response" in reference.layers:
        responses = by_name(reference, reference.layers["response"], default=1)
        if "scale" not in layers or not responses.all():
            raise MirostError(
                "Responses need to be above 0, and the estimate needs scales, as the recipe "
                "'peaks' gives them; mend or remove the column 'response'."
            )
        found = by_name(estimate, layers["scale"]) / responses
    truth = by_name(reference, reference.layers.get("amount", reference.values))
    return 100 * np.abs(shares(found) - shares(truth))
