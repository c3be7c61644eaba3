"""mirost transcribe"""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.progress import showing_hints, with_progress
from mirost.cli.recipe_options import FILE, cluster_option, load_recipe, pipeline_options
from mirost.cli.review import Review, review_options
from mirost.core.atomic import refuse_overwrite
from mirost.core.errors import RecipeError

if TYPE_CHECKING:
    from mirost.core.pipeline import Pipeline
    from mirost.core.recipe import Recipe

# The flags that are shorthands for a stage's option of the same name.
_SHORTHANDS = {
    "reader": ("start", "end"),
    "decoder": ("sensitivity", "min_length", "lowest", "highest"),
    "writer": ("tempo", "program"),
}


def _seconds(text: str) -> float:
    if not re.fullmatch(r"(\d+:){0,2}(\d+\.?\d*|\.\d+)", text.strip()):
        raise ValueError(f"{text} is not a time; give seconds as in 90.5, or minutes as in 1:30.5.")
    return sum(float(part) * 60.0**place for place, part in enumerate(text.split(":")[::-1]))


@click.command("transcribe")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@click.option("-o", "--output", metavar="FILE|DIR", help="[default: beside the input]")
@click.option("--format", "extension", metavar="mid|tsv|csv|json|jams", help="[default: mid]")
@click.option("--start", type=_seconds, metavar="TIME", help="Begin here, as in 90 or 1:30.")
@click.option("--end", type=_seconds, metavar="TIME", help="Stop here.")
@click.option("--sensitivity", type=float, help="From 0 to 1; higher finds more.")
@click.option("--min-length", type=float, metavar="SECONDS", help="Drop shorter notes.")
@click.option("--lowest", type=int, metavar="MIDI", help="Drop lower notes.")
@click.option("--highest", type=int, metavar="MIDI", help="Drop higher notes.")
@click.option("--tempo", type=float, metavar="BPM", help="The MIDI file's tempo; moves no note.")
@click.option("--program", type=int, metavar="0-127", help="The General MIDI instrument.")
@review_options
@pipeline_options
@click.option("--force", is_flag=True, help="In a batch, replace every output that is there.")
@cluster_option
def command(
    inputs: tuple[Path, ...],
    output: str | None,
    extension: str | None,
    force: bool,
    cluster: str | None,
    **options: Any,
) -> None:
    """Turn recordings into MIDI files or note tables.

    An INPUT is a sound file, a video, a folder of them, or - for standard input. A folder or
    several inputs make a batch, which does only what is missing or out of date.
    """
    from mirost.core.cache import Cache
    from mirost.core.output import choose_writer, for_writer
    from mirost.core.pipeline import Pipeline
    from mirost.notes import Notes

    click.get_current_context().with_resource(showing_hints())
    flags = {f"{kind}.{n}": options.pop(n) for kind, names in _SHORTHANDS.items() for n in names}
    single = len(inputs) == 1 and not os.path.isdir(inputs[0])
    review = Review(*map(options.pop, ("plot", "sonify", "reference")), single=single)
    recipe = load_recipe(options["recipe"], options["settings"], options["plugins"], flags)
    file, folder = _file_or_folder(output, single)
    suffix = _suffix(file, extension, recipe)
    recipe = for_writer(recipe, choose_writer(recipe, Notes, suffix))
    pipeline = Pipeline(recipe, cache=Cache() if options["cache"] else None, jobs=options["jobs"])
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
    run_batch(batch, cache=options["cache"], jobs=options["jobs"], cluster=cluster)
    if review:
        review_batch(batch, review, pipeline)
    summarise(batch)


def _file_or_folder(output: str | None, single: bool) -> tuple[Path | None, Path | None]:
    if output is None:
        return None, None
    path = Path(output)
    if output == "-":
        raise RecipeError("-o cannot be standard output; give a file, as in -o song.mid.")
    if os.path.isdir(path) or output.endswith(("/", os.sep)):
        return None, path
    if single and path.suffix:
        return path, None
    if os.path.exists(path) or re.fullmatch(r"\.(midi?|[tc]sv|json|jams)", path.suffix.lower()):
        remedy = "give a name with an extension" if single else "several outputs need a folder"
        raise RecipeError(f"-o {output} is not a folder; {remedy}.")
    return None, path


def _suffix(file: Path | None, extension: str | None, recipe: Recipe) -> str:
    given = f".{extension.lower().lstrip('.')}" if extension else None
    if file is None:
        return given or getattr(recipe.build("writer"), "extensions", [".mid"])[0]
    if given and given.replace(".midi", ".mid") != file.suffix.lower().replace(".midi", ".mid"):
        raise RecipeError(f"--format {extension} contradicts the name {file}; give only one.")
    return file.suffix


def _transcribe_one(pipeline: Pipeline, source: Path, target: Path, review: Review) -> None:
    from mirost.batch.ledger import UNSURE, Ledger
    from mirost.core.data import Signal
    from mirost.core.output import choose_writer, write
    from mirost.notes import Notes

    writer = choose_writer(pipeline.recipe, Notes, target.suffix)
    inputs = [source, *pipeline.recipe.files(), *filter(None, [review.truth(source)])]
    refuse_overwrite(target, inputs)
    signal = pipeline.open(source)  # here and once, since a pipe cannot be opened again
    opened = signal if isinstance(signal, Signal) else source
    notes = pipeline.run(
        opened, watch=lambda blocks: with_progress(blocks, source.name), expect=Notes
    )
    if (ledger := Ledger()).stamp(target):  # what a batch noted of it is about to be untrue
        ledger.record(target, UNSURE)
    write(writer, notes, target, inputs)
    click.echo(f"{target}: {len(notes)} notes", err=True)
    review(pipeline, source, opened, notes, target)
