"""mirost evaluate"""

from __future__ import annotations

import json
from pathlib import Path

import click

from mirost.cli.recipe_options import FILE
from mirost.cli.tables import echo_table


@click.command("evaluate")
@click.argument("reference", type=FILE)
@click.argument("estimate", type=FILE)
@click.option("--pedal", is_flag=True, help="Let the sustain pedal in MIDI files hold notes.")
@click.option("--json", "as_json", is_flag=True, help="Print every score as JSON.")
def command(reference: Path, estimate: Path, pedal: bool, as_json: bool) -> None:
    """Score notes against a reference.

    Give two files, or two folders whose files are paired by stem.
    """
    from mirost.evaluators.transcription import Transcription
    from mirost.readers.notes import read_notes
    from mirost.readers.pairs import pair_note_files

    files = {
        name: Transcription()(*(read_notes(path, pedal=pedal) for path in pair))
        for name, pair in pair_note_files(reference, estimate).items()
    }
    keys = list(next(iter(files.values())))
    mean = {key: sum(scores[key] for scores in files.values()) / len(files) for key in keys}
    if as_json:
        click.echo(json.dumps({"files": files, "mean": mean}, indent=2))
        return
    shown = [key for key in keys if key.endswith("_f1")]
    rows = [*files.items(), ("mean", mean)]
    echo_table(["file", *shown], [[name, *(scores[key] for key in shown)] for name, scores in rows])
