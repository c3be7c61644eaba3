"""Activations for refiners that can use them only as the probabilities of notes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from mirost.core.data import Activations
from mirost.core.refining import Context
from mirost.errors import RecipeError


def onset_activations(context: Context) -> Iterator[Activations] | None:
    """The blocks, if they have the layer "onset", as a network's do. None for a file of notes."""
    if context.signal is None:
        return None
    try:
        blocks = context.activations()
        first = next(blocks)
    except RecipeError:  # the recipe has no unmixer
        return None
    is_of_notes = "onset" in first.layers and first.unit == "Hz"
    return itertools.chain([first], blocks) if is_of_notes else None
