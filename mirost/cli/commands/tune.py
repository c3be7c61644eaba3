"""mirost tune"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli import recipe_options
from mirost.cli.force import force_option
from mirost.cli.progress import progress_bar
from mirost.cli.recipe_options import FILE
from mirost.cli.tables import echo_table
from mirost.core.errors import RecipeError

if TYPE_CHECKING:
    from mirost.core.recipe import Recipe
    from mirost.experiments.tuning import Result

Files = dict[str, tuple[Path, Path]]


@click.command("tune")
@click.argument("folder", type=FILE)
@click.option(
    "--recipe",
    "names",
    multiple=True,
    default=["default"],
    metavar="NAME|FILE",
    help="A recipe to try; repeat it to compare several.",
)
@click.option(
    "--grid",
    "axes",
    multiple=True,
    metavar="STAGE.OPTION=A,B,...",
    help="Values to try, as in cost.epsilon=10,30,100; repeat it for more options.",
)
@recipe_options.set_option
@click.option("--evaluator", metavar="NAME", help="[default: the recipe's, or transcription]")
@click.option("--metric", metavar="SCORE", help="The score that picks. [default: the first]")
@click.option("--test", type=FILE, metavar="FOLDER", help="Pick on all files, report on these.")
@click.option(
    "--halves", is_flag=True, help="Pick on each file's first half, report on its second."
)
@click.option("--pedal", is_flag=True, help="Let the sustain pedal in MIDI labels hold notes.")
@click.option(
    "-o", "--output", type=FILE, metavar="FILE.yaml", help="Write the winner as a recipe."
)
@click.option("--json", "as_json", is_flag=True, help="Print every score as JSON.")
@recipe_options.plugin_option
@recipe_options.cache_option
@recipe_options.jobs_option
@recipe_options.cluster_option
@force_option
def command(
    folder: Path,
    names: tuple[str, ...],
    axes: tuple[str, ...],
    settings: tuple[str, ...],
    evaluator: str | None,
    metric: str | None,
    test: Path | None,
    halves: bool,
    pedal: bool,
    output: Path | None,
    as_json: bool,
    plugins: tuple[Path, ...],
    cache: bool,
    **workers: Any,
) -> None:
    """Compare recipes and options on labelled recordings.

    FOLDER holds recordings, each with its notes under the same stem. Every other file picks the
    winner, and the rest give the scores to report.
    """
    from mirost.core.atomic import atomic_output, refuse_overwrite
    from mirost.experiments.grid import expand, parse_grid
    from mirost.experiments.trial import Trial
    from mirost.experiments.tuning import rank, run_trials, summarise

    recipes = _load(names, evaluator, plugins)
    candidates = expand(recipes, parse_grid(axes, settings))
    picking, testing = _split(folder, test, halves)
    files = picking | testing
    inputs = [*map(Path, names), *plugins, *(path for pair in files.values() for path in pair)]
    if output:
        if output.suffix.lower() not in (".yaml", ".yml"):
            raise RecipeError(f"The winner is a recipe, so {output} must end in .yaml.")
        refuse_overwrite(output, inputs)

    texts, scripts = tuple(one.text for one in candidates), tuple(map(Path.absolute, plugins))
    trials = {
        name: Trial(
            sound.absolute(), notes.absolute(), texts, scripts, picking == testing, pedal, cache
        )
        for name, (sound, notes) in files.items()
    }
    with progress_bar("Tuning") as progress:
        outcomes = run_trials(trials, progress, metric=metric, **workers)
    splits = [[name for name in split if name in outcomes] for split in (picking, testing)]
    results = summarise(candidates, *([outcomes[name] for name in split] for split in splits))
    metric = metric or next(iter(results[0].pick))
    results = rank(results, metric)

    try:
        (_echo_json if as_json else _echo_text)(results, metric, splits)
    finally:  # neither a closed pipe nor a full disk may lose both the table and the winner
        if output:
            with atomic_output(output, inputs) as scratch:
                scratch.write_text(_winner(results[0], metric), encoding="utf-8")
    if len(outcomes) < len(trials) or len(results) < len(candidates):
        click.get_current_context().exit(1)


def _load(
    names: Sequence[str], evaluator: str | None, plugins: Sequence[Path]
) -> dict[str, Recipe]:
    """The recipes, all with the same evaluator, so that their scores compare."""
    from mirost.core.recipe import Recipe
    from mirost.plugins import load_plugins

    registry = load_plugins(plugins)
    recipes = {name: Recipe.load(name, registry) for name in names}
    judge = next((one for one in recipes.values() if "evaluator" in one.choices), Recipe(registry))
    if evaluator or not judge.choices:
        judge = judge.set({"evaluator": evaluator or "transcription"})
    common = {"evaluator": judge.choices["evaluator"]}
    return {
        name: replace(one, choices={**one.choices, **common}, description="")
        for name, one in recipes.items()
    }


def _split(folder: Path, test: Path | None, halves: bool) -> tuple[Files, Files]:
    """The files that pick and those that report, by their paths. With halves they are the same."""
    from mirost.readers.pairs import labelled_recordings

    def find(root: Path) -> Files:
        return {str(pair[0]): pair for pair in labelled_recordings(root).values()}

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
    if halves or len(files) == 1:
        return files, files
    return dict(list(files.items())[::2]), dict(list(files.items())[1::2])


def _echo_text(results: Sequence[Result], metric: str, splits: Sequence[Sequence[str]]) -> None:
    echo_table(
        ("recipe", "settings", f"pick {metric}", f"test {metric}", "seconds"),
        [
            (one.name, one.spell_settings() or "-", pick[metric], test[metric], seconds)
            for one, pick, test, seconds in results
        ],
    )
    pick, test = (f"{len(split)} file{'s' * (len(split) > 1)}" for split in splits)
    if splits[0] == splits[1]:
        pick, test = f"the first half of {pick}", "the second"
    click.echo(f"Best first. Picked on {pick}, tested on {test}.", err=True)


def _echo_json(results: Sequence[Result], metric: str, splits: Sequence[Sequence[str]]) -> None:
    rows = [
        {"recipe": one.name, "settings": one.settings, "pick": pick, "test": test, "seconds": time}
        for one, pick, test, time in results
    ]
    document = {
        "metric": metric,
        "files": dict(zip(("pick", "test"), splits, strict=True)),
        "results": rows,
    }
    click.echo(json.dumps(document, indent=2, default=str))


def _winner(result: Result, metric: str) -> str:
    from mirost.core import safe_yaml

    description = (
        f"{result.candidate.name}, tuned: {metric} {result.test[metric]:.3f} on the test split."
    )
    return safe_yaml.dump(
        {"description": description} | safe_yaml.load(result.candidate.text, "The winner")
    )
