"""How a network in training hears sound: through a front-end, and perhaps a recipe's own cost."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mirost.core.data import Spectra
from mirost.core.problem import check_costs
from mirost.core.recipe import Recipe
from mirost.core.stages import Frontend
from mirost.core.streams.blocks import frame
from mirost.costs.learned import Learned
from mirost.errors import RecipeError
from mirost.frontends.pitch import Pitch
from mirost.frontends.song import Song
from mirost.model.behind import Behind, entry_text, name_in, plan_of
from mirost.model.inputs import NOTE_HERTZ, local_level, windows

_LONGEST_STEP = 0.1  # seconds between frames


@dataclass(frozen=True)
class Ear:
    """`behind` is None for the shipped front-ends with no further cost."""

    frontend: Frontend
    live: bool = False
    behind: Behind | None = None

    @classmethod
    def of(cls, recipe: Recipe, *, live: bool) -> Ear:
        """The recipe's front-end and cost, for a network that is `live` or not."""
        if (frontend := recipe.build("frontend")) is None:
            raise RecipeError("The recipe has no frontend; add one, or extend a recipe that has.")
        cost = recipe.build("cost")
        has_cost = cost is not None and not isinstance(cost, Learned)
        if type(frontend) in (Pitch, Song) and not has_cost:
            return cls(frontend, live)
        entries = recipe.entries()
        entry = entry_text(entries["frontend"])
        noise = np.random.default_rng(0).normal(0, 0.05, frontend.rate)
        quiet, loud = (cls(frontend).spectra(gain * noise, 8) for gain in (1, 2))
        _check(f"'{name_in(entry)}'", frontend, quiet)
        # Twice the sound gives 2 to the power as much, unless the front-end normalises it.
        power = round(float(np.log2(np.abs(loud.values).sum() / np.abs(quiet.values).sum())), 2)
        axis = np.asarray(quiet.axis, float)
        cost_entry, plan = "", np.zeros((len(axis), 0), np.float32)
        if has_cost:
            cost_entry, shape = entry_text(entries["cost"]), (len(axis), len(NOTE_HERTZ))
            subject = f"The cost '{name_in(cost_entry)}'"
            plan = plan_of(check_costs(cost(axis, NOTE_HERTZ), shape, subject))
        behind = Behind(entry, axis, power if power > 0.2 else 1.0, cost_entry, plan)
        return cls(frontend, live, behind)

    @property
    def frame_rate(self) -> float:
        return self.frontend.rate / self.frontend.hop

    def spectra(self, audio: np.ndarray, frames: int) -> Spectra:
        """The first `frames` spectra of audio at the front-end's rate."""
        size, hop = self.frontend.size, self.frontend.hop
        centre = getattr(self.frontend, "centre", size // 2)
        context = getattr(self.frontend, "context", (0, 0))
        pieces = [audio.astype(np.float32), np.zeros(frames * hop, np.float32)]
        spectra = self.frontend(next(frame(pieces, size, hop, centre, frames, context)))
        return self._adapt(spectra) if self._adapt else spectra

    def listen(
        self, audio: np.ndarray, frames: int
    ) -> tuple[Spectra, np.ndarray, dict[str, np.ndarray]]:
        """The first spectra, their level, and the network's inputs as fields of an example."""
        spectra = self.spectra(audio, frames)
        level = local_level(spectra.values.T, self.live)
        inputs = windows(spectra, level)
        inputs["heard"] = np.stack([inputs.pop("long"), inputs.pop("short")], axis=1)
        return spectra, level, inputs

    def identity(self) -> tuple[object, ...]:
        """What examples depend on, for the names of their files."""
        if self.behind is None:
            return (self.live,)
        return self.live, self.behind.frontend, self.behind.cost, self.behind.plan.tobytes()

    @functools.cached_property
    def _adapt(self) -> Callable[[Spectra], Spectra] | None:
        return self.behind.adapter() if self.behind else None


def _check(name: str, frontend: Frontend, spectra: Spectra) -> None:
    if spectra.unit != "Hz" or len(np.unique(spectra.axis)) < 2:
        raise RecipeError(
            f"The frontend {name} gives {len(spectra.axis)} bins in '{spectra.unit}'; a model of "
            "notes needs an axis of frequencies in Hz."
        )
    if (step := frontend.hop / frontend.rate) > _LONGEST_STEP:
        raise RecipeError(
            f"The frontend {name} has {step:g} s between frames; a model of notes needs at most "
            f"{_LONGEST_STEP} s."
        )
    if (
        not np.isfinite(spectra.values).all()
        or spectra.values.min() < 0
        or not spectra.values.any()
    ):
        raise RecipeError(
            f"The frontend {name} gives values that are no magnitudes, such as decibels; transport "
            "needs a mass of zero or more in each bin."
        )
