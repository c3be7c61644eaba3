"""mirost evaluate"""

from __future__ import annotations

import json
from pathlib import Path

import click

from mirost.cli.console import show
from mirost.cli.recipe_options import (
    FILE,
    load_recipe,
    plugin_option,
    recipe_option,
    set_option,
    with_settings,
)
from mirost.cli.tables import echo_table


@click.command("evaluate")
@click.argument("reference", type=FILE)
@click.argument("estimate", type=FILE)
@click.option(
    "--evaluator",
    "name",
    metavar="NAME",
    help="See 'mirost plugins evaluator'. [default: the recipe's, or the first that fits]",
)
@recipe_option
@click.option("--pedal", is_flag=True, help="Let the sustain pedal in MIDI files hold notes.")
@click.option("--json", "as_json", is_flag=True, help="Print every score as JSON.")
@set_option
@plugin_option
def command(
    reference: Path,
    estimate: Path,
    name: str | None,
    recipe: str,
    pedal: bool,
    as_json: bool,
    settings: tuple[str, ...],
    plugins: tuple[Path, ...],
) -> None:
    """Score notes, or any other result, against a reference.

    Give two files, or two folders whose files are paired by stem.
    """
    from mirost.comparing.data_sets import scored_pairs
    from mirost.comparing.scoring import Scoring, mean_scores, with_fitting_evaluator

    loaded = load_recipe(recipe, [f"evaluator={name}"] if name else [], plugins)
    loaded = with_fitting_evaluator(loaded, reference, estimate)
    scoring = Scoring(with_settings(loaded, settings), pedal=pedal)
    pairs = scored_pairs(reference, estimate, scoring)
    files = {stem: scoring(*pair) for stem, pair in pairs.items()}
    mean = mean_scores(list(files.values()))
    if as_json:
        show(json.dumps({"files": files, "mean": mean}, indent=2))
        return
    headline = [key for key in mean if key in getattr(scoring.evaluator, "headline", ())]
    shown = headline or [key for key in mean if key.endswith("_f1")] or list(mean)
    rows = [*files.items(), ("mean", mean)]
    echo_table(
        ["file", *shown],
        [[stem, *(scores.get(key, "-") for key in shown)] for stem, scores in rows],
    )
