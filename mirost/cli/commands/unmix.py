"""mirost unmix"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.force import force_option
from mirost.cli.progress import with_progress
from mirost.cli.recipe_options import (
    FILE,
    library_option,
    load_with_library,
    make_pipeline,
    pipeline_options,
)


@click.command("unmix")
@click.argument("sources", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE", help="Such as out.csv.")
@library_option
@click.option("--interval", type=float, metavar="SECONDS", help="Between the spectra of a series.")
@force_option
@pipeline_options
def command(
    sources: tuple[Path, ...],
    output: Path,
    library: tuple[Path, ...],
    interval: float | None,
    cache: bool,
    jobs: int | None,
    **options: Any,
) -> None:
    """Write how much of each target is in each sample.

    Tables are unmixed against a --library by the recipe 'peaks', unless another is given.
    Several inputs of one spectrum each are a series, and give one result.
    """
    from mirost.core.data import Activations
    from mirost.core.output import choose_writer, write
    from mirost.core.series import read_series

    pipeline = make_pipeline(load_with_library(sources, library, **options), cache=cache, jobs=jobs)
    writer = choose_writer(pipeline.recipe, Activations, output.suffix)
    alone = len(sources) == 1 and interval is None
    source = sources[0] if alone else read_series(pipeline, sources, interval)
    blocks = with_progress(pipeline.activations(source), sources[0].name)
    write(writer, blocks, output, [*sources, *pipeline.recipe.files()])
