"""mirost evaluate"""

from __future__ import annotations

import json
from pathlib import Path

import click

from mirost.cli.console import show
from mirost.cli.recipe_options import FILE, load_recipe, plugin_option, set_option
from mirost.cli.tables import echo_table


@click.command("evaluate")
@click.argument("reference", type=FILE)
@click.argument("estimate", type=FILE)
@click.option(
    "--evaluator",
    "name",
    default="transcription",
    show_default=True,
    metavar="NAME",
    help="See 'mirost plugins evaluator'.",
)
@click.option("--pedal", is_flag=True, help="Let the sustain pedal in MIDI files hold notes.")
@click.option("--json", "as_json", is_flag=True, help="Print every score as JSON.")
@set_option
@plugin_option
def command(
    reference: Path,
    estimate: Path,
    name: str,
    pedal: bool,
    as_json: bool,
    settings: tuple[str, ...],
    plugins: tuple[Path, ...],
) -> None:
    """Score notes or activations against a reference.

    Give two files, or two folders whose files are paired by stem.
    """
    from mirost.evaluators.counts import mean_scores
    from mirost.loaders.pairs import pair_files
    from mirost.loaders.scored import read_scored, scored_extensions

    evaluator = load_recipe("default", (f"evaluator={name}", *settings), plugins).build("evaluator")
    files = {}
    for stem, pair in pair_files(reference, estimate, scored_extensions(evaluator)).items():
        scores = evaluator(*read_scored(evaluator, *pair, pedal))
        files[stem] = {key: float(value) for key, value in scores.items()}
    mean = mean_scores(list(files.values()))
    if as_json:
        show(json.dumps({"files": files, "mean": mean}, indent=2))
        return
    shown = [key for key in mean if key.endswith("_f1")] or list(mean)
    rows = [*files.items(), ("mean", mean)]
    echo_table(
        ["file", *shown],
        [[stem, *(scores.get(key, "-") for key in shown)] for stem, scores in rows],
    )
