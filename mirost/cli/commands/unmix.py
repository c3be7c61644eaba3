"""mirost unmix"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.progress import with_progress
from mirost.cli.recipe_options import FILE, build_pipeline, pipeline_options


@click.command("unmix")
@click.argument("source", type=FILE, metavar="INPUT")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE", help="Such as out.h5.")
@click.option("--library", multiple=True, type=FILE, metavar="FILE", help="The targets' spectra.")
@pipeline_options
def command(source: Path, output: Path, library: tuple[Path, ...], **options: Any) -> None:
    """Write how much of each target is in each sample."""
    from mirost.core.data import Activations
    from mirost.core.output import choose_writer, write

    pipeline = build_pipeline({"dictionary.files": list(library) or None}, **options)
    writer = choose_writer(pipeline.recipe, Activations, output.suffix)
    blocks = with_progress(pipeline.activations(source), source.name)
    write(writer, blocks, output, [source, *pipeline.recipe.files()])
