"""mirost tune"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli import recipe_options
from mirost.cli.console import say, show
from mirost.cli.force import force_option
from mirost.cli.progress import progress_bar
from mirost.cli.recipe_options import FILE
from mirost.cli.tables import echo_table
from mirost.errors import RecipeError

if TYPE_CHECKING:
    from mirost.comparing.ranking import Result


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
@recipe_options.library_option
@click.option("--evaluator", metavar="NAME", help="[default: the recipe's, or the first that fits]")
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
    library: tuple[Path, ...],
    evaluator: str | None,
    test: Path | None,
    halves: bool,
    output: Path | None,
    as_json: bool,
    plugins: tuple[Path, ...],
    **running: Any,
) -> None:
    """Compare recipes and options on labelled inputs.

    FOLDER holds inputs, such as recordings, with their labels beside them or in a sibling folder.
    The first, third and so on pick the winner, and the rest give the scores to report.
    """
    from mirost.batch.inputs import suited_recipe
    from mirost.comparing.comparison import Comparison, split
    from mirost.comparing.grid import parse_grid
    from mirost.files.atomic import atomic_output, refuse_overwrite

    grid = parse_grid(axes, settings)
    if library:
        grid["dictionary.files"] = [[str(path) for path in library]]
        names = tuple(suited_recipe(name, [folder], has_library=True) for name in names)
    comparison = Comparison(names, grid, evaluator, plugins)
    picking, testing = split(folder, test, halves, comparison.recipe)
    files = picking | testing
    inputs = [*map(Path, names), *plugins, *(path for pair in files.values() for path in pair)]
    if output:
        if output.suffix.lower() not in (".yaml", ".yml"):
            raise RecipeError(f"The winner is a recipe, so {output} must end in .yaml.")
        refuse_overwrite(output, inputs)

    with progress_bar("Tuning") as progress:
        ranking = comparison.run((picking, testing), progress, **running)
    results, metric, splits, complete = ranking

    try:
        (_echo_json if as_json else _echo_text)(results, metric, splits)
    finally:  # neither a closed pipe nor a full disk may lose both the table and the winner
        if output:
            with atomic_output(output, inputs) as scratch:
                scratch.write_text(_winner(results[0], metric), encoding="utf-8")
    if not complete:
        click.get_current_context().exit(1)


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
    say(f"Best first. Picked on {pick}, tested on {test}.")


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
    show(json.dumps(document, indent=2, default=str))


def _winner(result: Result, metric: str) -> str:
    from mirost.comparing.comparison import for_use

    description = (
        f"{result.candidate.name}, tuned: {metric} {result.test[metric]:.3f} on the test split."
    )
    return replace(for_use(result.candidate), description=description).to_yaml()
