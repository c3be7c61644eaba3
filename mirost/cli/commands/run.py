"""mirost run"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, library_option, load_with_library, pipeline_options
from mirost.cli.running import Run, batch_options, output_options


@click.command("run")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@output_options("The outputs' extension. [default: that of the recipe's writer]")
@library_option
@pipeline_options
@batch_options
@showing_hints()
def command(library: tuple[Path, ...], **options: Any) -> None:
    """Write whatever a recipe makes: notes, beats, activations or a plugin's result.

    An INPUT is a file for the recipe's reader, a folder of them, or a saved result for its
    refiners. A folder or several inputs make a batch, which does only what is missing or out of
    date.
    """
    run = Run.take(options)
    recipe = load_with_library(run.inputs, library, **options)
    run(recipe, options["plugins"])
