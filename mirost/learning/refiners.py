"""Training the small models of the refiners from the options of `mirost train`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from mirost.errors import RecipeError
from mirost.learning.plan import Data
from mirost.learning.shards import Report


def train_refiner(
    task: str, data: Data, output: Path, *, steps: int | None, work: Path, report: Report
) -> None:
    """Write the model of beats, pedal or hands. Sizes that are not given are the shipped ones."""
    if data.scores is None:
        raise RecipeError(f"The task {task} learns from scores; give --scores.")
    sizes: dict[str, Any] = {"steps": steps} if steps else {}
    if data.clips and task != "hands":
        sizes["clips"] = data.clips
    if task == "beats":
        from mirost.learning.beats.train import train

        bands = [data.material / "bands"] if data.material else []
        fonts = data.soundfonts
        train(data.scores, output, work=work, bands=bands, soundfonts=fonts, report=report, **sizes)
    elif task == "pedal":
        from mirost.learning.pedal.train import train_pedal

        train_pedal(output, scores=data.scores, samples=data.samples, seed=data.seed, **sizes)
    else:
        from mirost.learning.hands import train_hands

        train_hands(data.scores, output, seed=data.seed, report=report, **sizes)
