"""mirost evaluate"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click

from mirost.cli.recipe_options import FILE, load_recipe, plugin_option, set_option
from mirost.cli.tables import echo_table
from mirost.core.errors import MirostError

_ACTIVATIONS = (".h5", ".hdf5")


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
    from mirost.core.data import Activations
    from mirost.evaluators.counts import mean_scores
    from mirost.readers.activations import read_activations
    from mirost.readers.notes import NOTE_EXTENSIONS, read_notes
    from mirost.readers.pairs import pair_files

    evaluator = load_recipe("default", (f"evaluator={name}", *settings), plugins).build("evaluator")
    of_activations = getattr(evaluator, "takes", None) is Activations
    extensions = (
        ((*NOTE_EXTENSIONS, *_ACTIVATIONS), _ACTIVATIONS)
        if of_activations
        else (NOTE_EXTENSIONS, NOTE_EXTENSIONS)
    )

    def read(path: Path, activations: bool) -> Any:
        if not activations and path.suffix.lower() in _ACTIVATIONS:
            raise MirostError(f"{path} holds activations; use --evaluator oracle or l1.")
        return read_activations(path) if activations else read_notes(path, pedal=pedal)

    files = {}
    for stem, (truth, found) in pair_files(reference, estimate, extensions).items():
        wanted = read(truth, of_activations and truth.suffix.lower() in _ACTIVATIONS)
        scores = evaluator(wanted, read(found, of_activations))
        files[stem] = {key: float(value) for key, value in scores.items()}
    mean = mean_scores(list(files.values()))
    if as_json:
        click.echo(json.dumps({"files": files, "mean": mean}, indent=2))
        return
    shown = [key for key in mean if key.endswith("_f1")] or list(mean)
    rows = [*files.items(), ("mean", mean)]
    echo_table(["file", *shown], [[stem, *(scores[key] for key in shown)] for stem, scores in rows])
