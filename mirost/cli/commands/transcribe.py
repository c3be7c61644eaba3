"""mirost transcribe"""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say
from mirost.cli.musical import pitch
from mirost.cli.note_options import NoteOptions, note_options
from mirost.cli.progress import showing_hints, with_progress
from mirost.cli.recipe_options import (
    FILE,
    cluster_option,
    load_recipe,
    make_pipeline,
    pipeline_options,
)
from mirost.cli.review import Review, review_options
from mirost.errors import RecipeError
from mirost.files.atomic import refuse_overwrite, without_backups

if TYPE_CHECKING:
    from mirost.core.pipeline import Pipeline

# The flags that are shorthands for a stage's option of the same name.
_SHORTHANDS = {
    "reader": ("start", "end", "track"),
    "decoder": ("sensitivity", "min_length", "lowest", "highest"),
}


def _seconds(text: str) -> float:
    if not re.fullmatch(r"(\d+:){0,2}(\d+\.?\d*|\.\d+)", text.strip()):
        raise ValueError(f"{text} is not a time; give seconds as in 90.5, or minutes as in 1:30.5.")
    return sum(float(part) * 60.0**place for place, part in enumerate(text.split(":")[::-1]))


@click.command("transcribe")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@note_options
@click.option("--start", type=_seconds, metavar="TIME", help="Begin here, as in 90 or 1:30.")
@click.option("--end", type=_seconds, metavar="TIME", help="Stop here.")
@click.option("--track", type=click.IntRange(1), help="The sound track of a video, from 1.")
@click.option("--sensitivity", type=float, help="From 0 to 1; higher finds more.")
@click.option("--min-length", type=float, metavar="SECONDS", help="Drop shorter notes.")
@click.option("--lowest", type=pitch, metavar="NOTE", help="Drop lower notes, as in E2 or 40.")
@click.option("--highest", type=pitch, metavar="NOTE", help="Drop higher notes.")
@review_options
@pipeline_options
@click.option("--force", is_flag=True, help="Do every output again, and keep no .bak files.")
@cluster_option
@showing_hints()
def command(
    inputs: tuple[Path, ...],
    force: bool,
    cache: bool,
    jobs: int | None,
    cluster: str | None,
    **options: Any,
) -> None:
    """Turn recordings into MIDI files, scores or note tables.

    An INPUT is a sound file, a video, a folder of them, or - for standard input. A folder or
    several inputs make a batch, which does only what is missing or out of date.
    """
    if force:
        click.get_current_context().with_resource(without_backups())
    flags = {f"{kind}.{n}": options.pop(n) for kind, names in _SHORTHANDS.items() for n in names}
    single, wanted = len(inputs) == 1 and not os.path.isdir(inputs[0]), NoteOptions.take(options)
    review = Review(*map(options.pop, ("plot", "sonify", "reference")), single=single)
    review.check_not_an_input(inputs)
    recipe = load_recipe(**options, flags=flags)
    file, folder = wanted.place(single=single)
    suffix = wanted.suffix(file, recipe)
    pipeline = make_pipeline(wanted.apply(recipe, suffix), cache=cache, jobs=jobs)
    if Path("-") in inputs and (file is None or cluster is not None):
        raise RecipeError("Standard input goes alone, on this machine, with -o as in -o song.mid.")
    target = file or (folder or inputs[0].parent) / (inputs[0].stem + suffix)
    if single and cluster is None:
        _transcribe_one(pipeline, inputs[0], target, review)
        return

    from mirost.batch.run import Batch
    from mirost.cli.batch import review_batch, run_batch, summarise

    batch = Batch(pipeline.recipe, options["plugins"], suffix)
    if single:
        batch.add(inputs[0], target, force=True)
    else:
        batch.add_all(inputs, folder, force=force)
    for source, target in batch.targets.items():
        if truth := review.truth(source):
            refuse_overwrite(target, [truth])
    run_batch(batch, pipeline, jobs=jobs, cluster=cluster)
    if review:
        review_batch(batch, review, pipeline)
    summarise(batch)


def _transcribe_one(pipeline: Pipeline, source: Path, target: Path, review: Review) -> None:
    from mirost.cli.no_notes import explain_no_notes
    from mirost.cli.saving import save_notes
    from mirost.core.data import Signal
    from mirost.notes import Notes

    inputs = [source, *pipeline.recipe.files(), *filter(None, [review.truth(source)])]
    refuse_overwrite(target, inputs)
    signal = pipeline.open(source)  # here and once, since a pipe cannot be opened again
    opened = signal if isinstance(signal, Signal) else source
    notes = pipeline.run(
        opened, watch=lambda blocks: with_progress(blocks, source.name), expect=Notes
    )
    save_notes(pipeline.recipe, notes, target, inputs)
    if not len(notes):
        say(f"Warning: {explain_no_notes(pipeline, opened, source)}")
    review(pipeline, source, opened, notes, target)
