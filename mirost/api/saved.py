"""Saving results, opening them again, and scoring them."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar, overload

from mirost.api.arguments import FilePath
from mirost.comparing.scoring import Scoring, with_fitting_evaluator
from mirost.core.data import Activations
from mirost.core.output import choose_writer, with_needed_refiners, write
from mirost.core.recipe import Recipe, RecipeSource
from mirost.core.refining import Refiners
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.plugins import installed_plugins, listed_plugins, load_plugins

Result = TypeVar("Result")


def save(
    result: Any,
    path: FilePath,
    *,
    recipe: RecipeSource | None = None,
    plugins: Iterable[object] = (),
) -> None:
    """Write a result in the format of the path's extension.

    The recipe's writer is used if it fits: ``recipe={"writer": {"name": "midi", "tempo": 90}}``.
    Only the refiners that the writer needs are run: the recipe's own have made the result.

    >>> mirost.save(mirost.Notes([(0, 1, 60)]), "one.json")
    >>> mirost.load("one.json")[0]
    Note(onset=0.0, offset=1.0, midi=60, velocity=80)
    """
    path, loaded = Path(path), _recipe(recipe, plugins)
    writer = choose_writer(loaded, type(result), path.suffix)
    needed = with_needed_refiners(Recipe(loaded.registry), writer, type(result)).refiners
    write(writer, Refiners(needed)(result), path)


@overload
def load(
    path: FilePath, *, recipe: RecipeSource | None = None, plugins: Iterable[object] = ()
) -> Any: ...
@overload
def load(
    path: FilePath,
    kind: type[Result],
    *,
    recipe: RecipeSource | None = None,
    plugins: Iterable[object] = (),
) -> Result: ...
def load(
    path: FilePath,
    kind: type = object,
    *,
    recipe: RecipeSource | None = None,
    plugins: Iterable[object] = (),
) -> Any:
    """Open a saved result, with the first loader that has the path's extension.

    Give the `kind` of result where an extension serves several, as .tsv does. The recipe's loader
    is used if it fits: ``recipe={"loader": {"name": "midi", "pedal": True}}``.

    >>> mirost.save(mirost.Beats([0.5, 1.0, 1.5], [1, 2, 1], "2/4"), "three.tsv")
    >>> mirost.load("three.tsv", mirost.Beats)
    <Beats: 3 in 2/4, 120 a minute>
    """
    return _recipe(recipe, plugins).loaders().open(Path(path), kind)


def read_notes(path: FilePath, *, pedal: bool = False, drums: bool = False) -> Notes:
    """`load` notes: MIDI, JAMS, mirost's JSON, a note table, or a text file of MAPS or MIREX.

    With `pedal`, MIDI's sustain pedal lengthens the notes. With `drums`, MIDI's channel 10 is read
    as the part "drums"; without, only if its track has that very name, as mirost writes it.
    """
    midi = {"name": "midi", "pedal": bool(pedal), "drums": bool(drums)}
    return load(path, Notes, recipe={"loader": midi})


def read_beats(path: FilePath) -> Beats:
    """`load` beats: a table with the columns time and beat, or those in MIDI, JAMS or JSON.

    A table does not say what a beat is worth, so its metre is in quarter notes.
    """
    return load(path, Beats)


def read_activations(path: FilePath) -> Activations:
    """`load` what ``mirost unmix`` wrote. The attribute "recipe" holds the recipe that made it."""
    return load(path, Activations)


def evaluate(
    reference: Any,
    estimate: Any,
    *,
    evaluator: Any = None,
    pedal: bool = False,
    plugins: Iterable[object] = (),
) -> dict[str, float]:
    """Score an estimate against a reference. Each is a result, or a file of one.

    `evaluator` is a name, a mapping of name and options, a class or any callable. By default it is
    the first that fits; for notes, its scores are "onset_f1", "frame_recall" and so on. With
    `pedal`, the sustain pedal in MIDI files holds notes.

    >>> true, late = mirost.Notes([(0, 1, 60)]), mirost.Notes([(0.08, 1, 60)])
    >>> mirost.evaluate(true, late)["onset_f1"]
    0.0
    >>> lenient = {"name": "transcription", "onset_tolerance": 0.1}
    >>> mirost.evaluate(true, late, evaluator=lenient)["onset_f1"]
    1.0
    """
    recipe = with_fitting_evaluator(_recipe({"evaluator": evaluator}, plugins), reference, estimate)
    return Scoring(recipe, pedal=pedal)(reference, estimate)


def _recipe(recipe: RecipeSource | None, plugins: Iterable[object]) -> Recipe:
    # These jobs are often done in a loop, and are quicker than a search for plugins is.
    registry = load_plugins(extra) if (extra := listed_plugins(plugins)) else installed_plugins()
    return Recipe.load({} if recipe is None else recipe, registry)
