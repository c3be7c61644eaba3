"""mirost chords"""

from __future__ import annotations

from typing import Any

import click

from mirost.cli.console import show
from mirost.cli.musical import bar_options, excerpt_options, take_settings
from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, load_recipe, pipeline_options
from mirost.cli.running import Run, batch_options, output_options


@click.command("chords")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@output_options("lab or jams. [default: lab]")
@click.option("--triads", is_flag=True, help="Name only plain triads.")
@click.option("--transpose", type=int, metavar="N", help="Move the chords by N semitones.")
@bar_options
@excerpt_options
@pipeline_options
@batch_options
@showing_hints(of_parts=False)
def command(triads: bool, transpose: int | None, **options: Any) -> None:
    """Name the chords.

    An INPUT is a recording, a folder of them, or a file of notes. -o writes each chord's start, end
    and label; without it, one input is printed as a chart in bars.
    """
    from mirost.cli.chart import chart

    run, settings = Run.take(options), take_settings(options)
    recipe = load_recipe(**options).with_refiners(["beats", "key", "chords"])
    wishes = {"refiners.chords.triads": triads or None, "refiners.transpose.semitones": transpose}
    recipe = recipe.set(settings | {key: one for key, one in wishes.items() if one is not None})
    if run.prints():
        show(chart(run.result(recipe)))
        return
    is_jams = (run.destination(recipe).extension or "").lower() == ".jams"
    run(recipe.set({"writer": "chord_jams" if is_jams else "lab"}), options["plugins"])
