"""mirost transcribe"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.progress import with_progress
from mirost.cli.recipe_options import FILE, build_pipeline, pipeline_options
from mirost.core.errors import RecipeError


@click.command("transcribe")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@click.option("-o", "--output", type=FILE, metavar="FILE|DIR", help="[default: beside the input]")
@click.option("--format", "extension", metavar="mid|tsv|csv|json|jams", help="[default: mid]")
@click.option("--sensitivity", type=float, help="From 0 to 1; higher finds more. [default: 0.5]")
@click.option("--min-length", type=float, metavar="SECONDS", help="Drop shorter notes.")
@click.option("--lowest", type=int, metavar="MIDI", help="Drop lower notes.")
@click.option("--highest", type=int, metavar="MIDI", help="Drop higher notes.")
@click.option("--tempo", type=float, metavar="BPM", help="The MIDI file's tempo; moves no note.")
@click.option("--program", type=int, metavar="0-127", help="The General MIDI instrument.")
@pipeline_options
def command(
    inputs: tuple[Path, ...], output: Path | None, extension: str | None, **options: Any
) -> None:
    """Turn recordings into MIDI files or note tables."""
    from mirost.core.atomic import refuse_overwrite
    from mirost.core.output import choose_writer, write
    from mirost.notes import Notes

    flags = {
        f"decoder.{n}": options.pop(n) for n in ("sensitivity", "min_length", "lowest", "highest")
    }
    flags |= {f"writer.{name}": options.pop(name) for name in ("tempo", "program")}
    pipeline = build_pipeline(flags, **options)
    to_file = output and len(inputs) == 1 and output.suffix and not output.is_dir()
    suffix = f".{extension.lower().lstrip('.')}" if extension else None
    if output and to_file and suffix not in (None, output.suffix.lower()):
        raise RecipeError(f"--format {extension} contradicts the name {output}; give only one.")
    suffix = output.suffix if output and to_file else suffix or ".mid"
    writer = choose_writer(pipeline.recipe, Notes, suffix)
    for source in inputs:
        target = (
            output if output and to_file else (output or source.parent) / (source.stem + suffix)
        )
        refuse_overwrite(target, inputs)
        notes = pipeline.stage("decoder")(with_progress(pipeline.activations(source), source.name))
        write(writer, notes, target, inputs)
        click.echo(f"{target}: {len(notes)} notes", err=True)
