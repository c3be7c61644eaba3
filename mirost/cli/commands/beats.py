"""mirost beats"""

from __future__ import annotations

from typing import Any

import click

from mirost.cli.console import show
from mirost.cli.musical import bar_options, excerpt_options, take_settings
from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, load_recipe, pipeline_options
from mirost.cli.running import Run, batch_options, output_options
from mirost.errors import RecipeError


@click.command("beats")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@output_options("beats, tsv, csv or txt. [default: beats]")
@bar_options
@excerpt_options
@pipeline_options
@batch_options
@showing_hints(of_parts=False)
def command(**options: Any) -> None:
    """Find the tempo, the metre, the key and every beat.

    An INPUT is a recording, a folder of them, or a file of notes. -o writes the columns time and
    beat, where 1 is a downbeat; without it, the tempo, metre and key of one input are printed.
    """
    from mirost.core.output import can_write
    from mirost.notes.beats import Beats

    run, settings = Run.take(options), take_settings(options)
    recipe = load_recipe(**options, flags={"writer": "beats"})
    recipe = recipe.with_refiners(["beats", "key"]).set(settings)
    if run.prints():
        notes = run.result(recipe)
        show(f"tempo\t{notes.beats.tempo:.1f}\nmetre\t{notes.beats.metre}\nkey\t{notes.key}")
        return
    extension = run.destination(recipe).extension
    if extension and not can_write(recipe, Beats, extension):
        raise RecipeError(
            f"A {extension} file is no table; end it in .tsv or .csv, or use --beats with 'mirost "
            "transcribe' or 'mirost convert' for notes with their beats."
        )
    run(recipe, options["plugins"])
