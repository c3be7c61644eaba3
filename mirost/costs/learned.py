"""The cost that a model has learned."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge

from mirost.core.options import checked_options
from mirost.errors import MirostError, RecipeError
from mirost.model.file import DISTANCES, Model, Shipped


@checked_options
class Learned:
    """A cost that depends only on the interval from a note to a bin, as a model learned it.

    It works on any axis in Hz. Its unit is that of OST_e with entropy 1, and a noise target of
    cost 0 completes it. The unmixer `learned` runs the whole model.

    Options:
        model: A file that `mirost train` wrote, or a shipped model: default, dense (slower, and a
            little better on a band's mix) or live.
        profile: Which of the model's costs this is for other unmixers. Profile 0 was trained to
            work alone. The others each favour a few partials, such as only the second.
    """

    def __init__(
        self, *, model: Shipped | Path = "default", profile: Annotated[int, Ge(0)] = 0
    ) -> None:
        self.model = Model.load(model, "notes")
        profiles = self.model.weights["long.profiles"]
        if profile >= len(profiles):
            raise RecipeError(f"The profile cannot be {profile}; the last is {len(profiles) - 1}.")
        self._profile = profiles[profile]

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        if (lowest := min(source.min(), target.min())) <= 0:
            raise MirostError(f"The learned cost needs frequencies above zero, not {lowest:g}.")
        distances, dearest = 36 * np.log2(source[:, None] / target), self._profile.max()
        return np.interp(distances, DISTANCES, self._profile, left=dearest, right=dearest)
