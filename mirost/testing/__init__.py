"""One call that checks a stage against its contract, for a plugin's tests."""

from __future__ import annotations

import inspect
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from mirost.core.data import Spectra
from mirost.core.output import with_needed_refiners
from mirost.core.recipe import Recipe, RecipeSource
from mirost.core.task import result_type
from mirost.errors import RecipeError, suggest
from mirost.plugins import load_plugins
from mirost.testing import inputs, results, transport
from mirost.testing.example import Example
from mirost.testing.promises import BrokenPromise, promise

__all__ = ["check_stage"]

_CHECKS: dict[str, Callable[[Any, Example], None]] = {
    "reader": inputs.check_reader,
    "frontend": inputs.check_frontend,
    "cost": transport.check_cost,
    "dictionary": transport.check_dictionary,
    "unmixer": transport.check_unmixer,
    "decoder": results.check_decoder,
    "refiner": results.check_refiner,
    "evaluator": results.check_evaluator,
    "writer": results.check_writer,
    "loader": results.check_loader,
}


def check_stage(
    kind: str,
    stage: Any,
    *,
    options: Mapping[str, Any] | None = None,
    recipe: RecipeSource = "ost",
    source: str | os.PathLike[str] | Spectra | None = None,
    reference: Any = None,
    plugins: Iterable[object] = (),
) -> None:
    """Run a stage in its place in a recipe, and raise `AssertionError` at a promise it breaks.

    Args:
        kind: Such as "cost" or "refiner". A refiner is tried after the recipe's own.
        stage: A class or function as a hook would offer it, the name of one, or a ready stage.
        options: The stage's options.
        recipe: Gives the other stages. They make the inputs that this one is tried on.
        source: A small file for the recipe's reader, or `Spectra`. By default, a few tones. A
            loader is tried on it if it has the extension, or else on its saved result.
        reference: What an evaluator scores against. By default, the recipe's own result.
        plugins: As in `mirost.transcribe`.

    >>> mirost.testing.check_stage("cost", mirost.costs.Harmonic, options={"epsilon": 10})
    """
    __tracebackhide__ = True  # pytest then shows the caller's line and the message
    if kind not in _CHECKS:
        raise RecipeError(f"There is no kind of stage '{kind}'; {suggest(kind, _CHECKS)}")
    name = stage if isinstance(stage, str) else getattr(stage, "__name__", type(stage).__name__)
    loaded = Recipe.load(recipe, load_plugins(plugins))
    if isinstance(stage, str):
        loaded.registry.find(kind, stage)  # a misspelt name is no broken promise
    entry = stage
    if options or inspect.isfunction(stage):
        entry = {"name": stage, **(options or {})}
    try:
        with promise("be built from its options, and let a recipe store them"):
            changed = loaded.set({"refiners" if kind == "refiner" else kind: entry})
            changed.to_yaml()
            built = changed.refiners[0].build() if kind == "refiner" else changed.build(kind)
        with tempfile.TemporaryDirectory() as folder:
            around = loaded if kind == "refiner" else changed
            if kind in ("writer", "evaluator"):
                around = with_needed_refiners(around, built, result_type(around))
            _CHECKS[kind](built, Example(around, source, reference, Path(folder)))
    except BrokenPromise as broken:
        raise AssertionError(f"The {kind} '{name}' must {broken}") from broken.__cause__
