"""mirost transcribe"""

from __future__ import annotations

from typing import Any

import click

from mirost.cli.musical import excerpt_options, pitch
from mirost.cli.note_options import FORMATS, NoteOptions, note_options, require_notes
from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, load_recipe, pipeline_options
from mirost.cli.review import Review, review_options
from mirost.cli.running import Run, batch_options, output_options

# The flags that are shorthands for a stage's option of the same name.
_SHORTHANDS = {
    "reader": ("start", "end", "track"),
    "decoder": ("sensitivity", "min_length", "lowest", "highest"),
}


@click.command("transcribe")
@click.argument("inputs", nargs=-1, required=True, type=FILE, metavar="INPUT...")
@output_options(FORMATS)
@note_options
@excerpt_options
@click.option("--sensitivity", type=float, help="From 0 to 1; higher finds more.")
@click.option("--min-length", type=float, metavar="SECONDS", help="Drop shorter notes.")
@click.option("--lowest", type=pitch, metavar="NOTE", help="Drop lower notes, as in E2 or 40.")
@click.option("--highest", type=pitch, metavar="NOTE", help="Drop higher notes.")
@review_options
@pipeline_options
@batch_options
@showing_hints()
def command(**options: Any) -> None:
    """Turn recordings into MIDI files, scores or note tables.

    An INPUT is a sound file, a video, a folder of them, or - for standard input. A folder or
    several inputs make a batch, which does only what is missing or out of date.
    """
    from mirost.batch.destination import is_single

    flags = {f"{kind}.{n}": options.pop(n) for kind, names in _SHORTHANDS.items() for n in names}
    run, wanted = Run.take(options), NoteOptions.take(options)
    looks = [options.pop(name) for name in ("plot", "sonify", "reference")]
    recipe = load_recipe(**options, flags=flags)
    review = Review(recipe, *looks, single=is_single(run.inputs))
    review.check_not_an_input(run.inputs)
    if wanted or review or "decoder" not in recipe.choices:
        require_notes(recipe)
        recipe = wanted.apply(recipe, run.destination(recipe).extension)
    run(recipe, options["plugins"], review)
