"""Comparing recipes and options on a folder of labelled recordings."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mirost.batch.work import for_any_folder, is_portable
from mirost.comparing.data_sets import Pairs, labelled_inputs
from mirost.comparing.grid import Candidate, Grid, expand
from mirost.comparing.ranking import Result, rank, run_trials, summarise
from mirost.comparing.scoring import Scoring, first_evaluator
from mirost.comparing.trial import Trial
from mirost.core.output import with_needed_refiners
from mirost.core.recipe import Recipe, RecipeSource
from mirost.core.task import result_type, wanted_type
from mirost.errors import RecipeError
from mirost.plugins import listed_plugins, load_plugins


class Tuned(NamedTuple):
    """One recipe at one point of a grid.

    ``settings`` are the values that set it apart. ``pick`` holds its mean scores on the split that
    picks the winner, and ``test`` those to report. ``seconds`` is the CPU time from spectra to
    estimates, and ``recipe`` is ready for `transcribe`.
    """

    name: str
    settings: dict[str, Any]
    pick: dict[str, float]
    test: dict[str, float]
    seconds: float
    recipe: dict[str, Any]


def tune(
    folder: str | os.PathLike[str],
    grid: Mapping[str, Any] | None = None,
    *,
    recipe: RecipeSource | Sequence[RecipeSource] = "default",
    evaluator: Any = None,
    metric: str | None = None,
    test: str | os.PathLike[str] | None = None,
    halves: bool = False,
    pedal: bool = False,
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
    cluster: str | None = None,
) -> list[Tuned]:
    """Try recipes and options on labelled recordings, and list them from the best.

    Args:
        folder: Inputs with their labels. The first, third and so on pick the winner, and the
            rest are the test.
        grid: The values to try for each option, or for a kind of stage. A lone value is fixed.
        recipe: One as in `transcribe`, or a list of them.
        evaluator: As in `evaluate`. By default the recipes' own, or the first for their result.
        metric: The score that picks, by default the first. Higher wins, unless it ends in "error".
        test: A folder to test on. All the other recordings then pick.
        halves: Pick on each recording's first half, and test on its second.
        pedal: Let the sustain pedal in MIDI labels hold notes.
        jobs: The most processes to work in. Stages that are given as Python objects get one.
        cluster: The address of a dask scheduler, whose workers see the same paths.

    >>> best, worst = mirost.tune("labelled", {"dictionary.tuning": [415, 440]}, recipe="ost")
    >>> best.settings, best.test["onset_f1"] > worst.test["onset_f1"]
    ({'dictionary.tuning': 440}, True)
    >>> notes = mirost.transcribe("song.flac", recipe=best.recipe)
    """
    sources = [recipe] if isinstance(recipe, str | os.PathLike | Mapping) else recipe
    axes = {key.lower(): _values(values) for key, values in (grid or {}).items()}
    comparison = Comparison(sources, axes, evaluator, plugins)
    splits = split(Path(folder), Path(test) if test else None, halves, comparison.recipe)
    ranking = comparison.run(
        splits, metric=metric, pedal=pedal, cache=cache, jobs=jobs, cluster=cluster
    )
    return [
        Tuned(one.name, one.settings, pick, tested, seconds, for_use(one).to_mapping())
        for one, pick, tested, seconds in ranking.results
    ]


class Ranking(NamedTuple):
    """The `results` from the best by the `metric`, and the names of the files in both `splits`.

    It is `complete` if no file and no recipe had to be left out.
    """

    results: list[Result]
    metric: str
    splits: list[list[str]]
    complete: bool


class Comparison:
    """Recipes at each point of a grid, checked, and all with one evaluator."""

    def __init__(
        self, sources: Sequence[RecipeSource], grid: Grid, evaluator: Any, plugins: Iterable[object]
    ) -> None:
        self._plugins = for_any_folder(listed_plugins(plugins))
        registry = load_plugins(self._plugins)
        if not sources or not all(map(len, grid.values())):
            raise RecipeError(
                "There is nothing to try; give a recipe, and a value for each option."
            )
        recipes = {
            f"recipe {n}" if isinstance(one, Mapping) else os.fspath(one): Recipe.load(
                one, registry
            )
            for n, one in enumerate(sources, 1)
        }
        judge = next((r for r in recipes.values() if "evaluator" in r.choices), Recipe(registry))
        if evaluator or not judge.choices:
            deciding = {key: grid[key][0] for key in grid if key in ("decoder", "decoder.name")}
            first = next(iter(recipes.values())).set(deciding)
            evaluator = evaluator or first_evaluator(first, wanted_type(first))
            judge = judge.set({"evaluator": evaluator})
        judged = {name: _judged_by(judge, one) for name, one in recipes.items()}
        self.candidates = expand(judged, grid)
        self.recipe = self.candidates[0].recipe  # it stands for all in telling inputs from labels

    def run(
        self,
        splits: tuple[Pairs, Pairs],
        progress: Callable[[float, float | None], None] = lambda *_: None,
        *,
        metric: str | None,
        pedal: bool,
        cache: bool,
        jobs: int | None,
        cluster: str | None,
    ) -> Ranking:
        """Score every candidate on both splits. If those are the same, each gets a half."""
        recipes = tuple(one.recipe.to_mapping() for one in self.candidates)
        picking, testing = splits
        common = recipes, self._plugins, picking == testing, pedal, cache
        trials = {
            name: Trial(source.absolute(), labels.absolute(), *common)
            for name, (source, labels) in (picking | testing).items()
        }
        if not all(is_portable(one.recipe, self._plugins) for one in self.candidates):
            jobs = 1
        outcomes = run_trials(trials, progress, metric=metric, jobs=jobs, cluster=cluster)
        used = [[name for name in files if name in outcomes] for files in splits]
        results = summarise(self.candidates, *([outcomes[name] for name in one] for one in used))
        metric = metric or next(iter(results[0].pick))
        complete = len(outcomes) == len(trials) and len(results) == len(self.candidates)
        return Ranking(rank(results, metric), metric, used, complete)


def split(
    folder: Path, test: Path | None, halves: bool, recipe: Recipe | None = None
) -> tuple[Pairs, Pairs]:
    """The files that pick and those that report, by their paths. With halves they are the same."""

    def find(root: Path) -> Pairs:
        return {str(pair[0]): pair for pair in labelled_inputs(root, recipe).values()}

    if test and halves:
        raise RecipeError("--test and --halves are two ways to split; give only one.")
    files = find(folder)
    if test:
        testing = find(test)
        held_out = {sound.resolve() for sound, _ in testing.values()}
        picking = {name: pair for name, pair in files.items() if pair[0].resolve() not in held_out}
        if not picking:
            raise RecipeError(f"--test {test} holds every recording in {folder}; give others.")
        return picking, testing
    # Recordings of one performance share their labels, and stay on one side. Inputs that one table
    # lists by name have nothing else in common.
    tables = {label for _, label in files.values()}
    lists = {one for one in tables if recipe and len(Scoring(recipe).labels_in(one)) > 1}
    pieces = {name: source if label in lists else label for name, (source, label) in files.items()}
    distinct = list(dict.fromkeys(pieces.values()))
    if halves or len(distinct) == 1:
        return files, files
    picking = {name: pair for name, pair in files.items() if pieces[name] in distinct[::2]}
    return picking, {name: pair for name, pair in files.items() if name not in picking}


def for_use(candidate: Candidate) -> Recipe:
    """A candidate's recipe for whole recordings, whatever excerpt it was tried on."""
    recipe = candidate.recipe
    if (reader := recipe.choices.get("reader")) is None or reader.name.lower() != "audio":
        return recipe
    given = {name: value for name, value in reader.given.items() if name not in ("start", "end")}
    return replace(recipe, choices={**recipe.choices, "reader": replace(reader, given=given)})


def _judged_by(judge: Recipe, recipe: Recipe) -> Recipe:
    """The recipe with another's evaluator, and with the refiners which that needs."""
    choices = {**recipe.choices, "evaluator": judge.choices["evaluator"]}
    recipe = replace(recipe, choices=choices, description="")
    return with_needed_refiners(recipe, judge.build("evaluator"), result_type(recipe))


def _values(given: Any) -> list[Any]:
    many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return [v.item() if isinstance(v, np.generic) else v for v in (given if many else [given])]
