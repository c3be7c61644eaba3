"""mirost convert"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.console import say
from mirost.cli.force import force_option
from mirost.cli.note_options import FORMATS, NoteOptions, note_options
from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, load_recipe, make_pipeline, pipeline_options
from mirost.cli.running import output_options
from mirost.errors import RecipeError
from mirost.files.atomic import refuse_overwrite


@click.command("convert")
@click.argument("source", type=FILE, metavar="FILE")
@output_options(FORMATS)
@note_options
@click.option("--recording", type=FILE, metavar="FILE", help="The notes' sound, as for --bends.")
@click.option("--track", type=click.IntRange(1), help="The recording's sound track, from 1.")
@pipeline_options
@force_option
@showing_hints()
def command(
    source: Path,
    output: str | None,
    form: str | None,
    recording: Path | None,
    track: int | None,
    cache: bool,
    jobs: int | None,
    **options: Any,
) -> None:
    """Write notes, or any other saved result, in another format, after the refiners.

    Notes are a MIDI file, a table, JSON or JAMS. Of a recipe, the loader, the refiners and the
    writer are used.
    """
    from mirost.batch.alone import save_alone
    from mirost.batch.destination import Destination
    from mirost.core.output import choose_writer, usual_extension, with_needed_refiners
    from mirost.core.refining import Context, Refiners
    from mirost.core.results import describe, type_name
    from mirost.core.streams.threads import usable_cores
    from mirost.core.task import converted_type
    from mirost.notes import Notes

    wanted = NoteOptions.take(options)
    if track and not recording:
        raise RecipeError("--track chooses among a recording's sound tracks; add --recording.")
    recipe = load_recipe(**options, flags={"reader.track": track})
    destination = Destination.parse(output, form, recipe, single=True)
    kind = converted_type(recipe, source, destination.extension)
    extension = destination.extension or usual_extension(recipe, kind)
    if issubclass(kind, Notes):
        recipe = wanted.apply(recipe, extension)
    elif wanted:
        raise RecipeError(f"{source} holds {type_name(kind)}; leave out the flags for notes.")
    else:
        recipe = with_needed_refiners(recipe, choose_writer(recipe, kind, extension), kind)
    target = destination.target(source, extension)
    inputs = [source, *filter(None, [recording]), *recipe.files()]
    refuse_overwrite(target, inputs)
    result = recipe.loaders().load(source, kind)
    if recording is None:
        result = Refiners(recipe.refiners)(result, Context(jobs=usable_cores(jobs)))
    else:
        pipeline = make_pipeline(recipe, cache=cache, jobs=jobs)
        with pipeline.context(recording) as context:
            result = pipeline.refiners(result, context)
    say(f"{target}: {describe(save_alone(recipe, result, target, inputs, jobs))}")
