"""mirost convert"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.force import force_option
from mirost.cli.note_options import NoteOptions, note_options
from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, load_recipe, make_pipeline, pipeline_options
from mirost.errors import RecipeError
from mirost.files.atomic import refuse_overwrite


@click.command("convert")
@click.argument("source", type=FILE, metavar="NOTES")
@note_options
@click.option("--recording", type=FILE, metavar="FILE", help="The notes' sound, as for --bends.")
@click.option("--track", type=click.IntRange(1), help="The recording's sound track, from 1.")
@pipeline_options
@force_option
@showing_hints()
def command(
    source: Path,
    recording: Path | None,
    track: int | None,
    cache: bool,
    jobs: int | None,
    **options: Any,
) -> None:
    """Write notes in another format, after the refiners.

    NOTES is a MIDI file, a table, JSON or JAMS. Of a recipe, the refiners and the writer are used.
    """
    from mirost.cli.saving import save_notes
    from mirost.core.refining import Refiners
    from mirost.loaders.notes import read_notes

    wanted = NoteOptions.take(options)
    if track and not recording:
        raise RecipeError("--track chooses among a recording's sound tracks; add --recording.")
    recipe = load_recipe(**options, flags={"reader.track": track})
    file, folder = wanted.place(single=True)
    suffix = wanted.suffix(file, recipe)
    recipe = wanted.apply(recipe, suffix)
    target = file or (folder or source.parent) / (source.stem + suffix)
    inputs = [source, *filter(None, [recording]), *recipe.files()]
    refuse_overwrite(target, inputs)
    if recording is None:
        notes = Refiners(recipe.refiners)(read_notes(source, drums=True))
    else:
        pipeline = make_pipeline(recipe, cache=cache, jobs=jobs)
        with pipeline.context(recording) as context:
            notes = pipeline.refiners(read_notes(source, drums=True), context)
    save_notes(recipe, notes, target, inputs)
