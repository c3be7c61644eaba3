"""mirost beats"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mirost.cli.console import say, show
from mirost.cli.force import force_option
from mirost.cli.progress import showing_hints, with_progress
from mirost.cli.recipe_options import FILE, load_recipe, make_pipeline, pipeline_options
from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output, refuse_overwrite

_SEPARATORS = {".tsv": "\t", ".csv": ",", ".txt": "\t", ".beats": "\t"}


@click.command("beats")
@click.argument("source", type=FILE, metavar="INPUT")
@click.option("-o", "--output", type=FILE, metavar="FILE.tsv", help="Write each beat's time here.")
@click.option("--metre", metavar="3/4", help="The time signature.")
@click.option("--key", metavar="Eb|F#m", help="The key.")
@click.option("--tempo", type=float, metavar="BPM", help="About how fast the beats go.")
@click.option("--beats-from", type=FILE, metavar="FILE", help="Count these beats into bars.")
@click.option("--track", type=click.IntRange(1), help="The sound track of a video, from 1.")
@pipeline_options
@force_option
@showing_hints()
def command(
    source: Path,
    output: Path | None,
    metre: str | None,
    key: str | None,
    tempo: float | None,
    beats_from: Path | None,
    track: int | None,
    cache: bool,
    jobs: int | None,
    **options: Any,
) -> None:
    """Find the tempo, the metre, the key and every beat.

    INPUT is a recording or a file of notes. -o writes the columns time and beat, where 1 is a
    downbeat; without it, the tempo, metre and key are printed.
    """
    from mirost.core.refining import Refiners
    from mirost.loaders.notes import NOTE_EXTENSIONS, read_notes
    from mirost.notes import Notes
    from mirost.notes.beat_table import write_beat_table

    if output and output.suffix.lower() not in _SEPARATORS:
        raise RecipeError(
            f"-o {output} is no table; end it in .tsv or .csv, or use --beats with 'mirost "
            "transcribe' or 'mirost convert' for notes with their beats."
        )
    given = {"beats.metre": metre, "beats.tempo": tempo, "beats.file": beats_from, "key.key": key}
    recipe = load_recipe(**options, flags={"reader.track": track}).with_refiners(["beats", "key"])
    recipe = recipe.set({f"refiners.{name}": v for name, v in given.items() if v is not None})
    inputs = [source, *recipe.files()]
    if output:
        refuse_overwrite(output, inputs)
    if source.suffix.lower() in NOTE_EXTENSIONS:
        notes = Refiners(recipe.refiners)(read_notes(source, drums=True))
    else:
        notes = make_pipeline(recipe, cache=cache, jobs=jobs).run(
            source, watch=lambda blocks: with_progress(blocks, source.name), expect=Notes
        )
    beats = notes.beats
    if output is None:
        show(f"tempo\t{beats.tempo:.1f}\nmetre\t{beats.metre}\nkey\t{notes.key}")
        return
    with atomic_output(output, inputs) as scratch:
        write_beat_table(beats, scratch, _SEPARATORS[output.suffix.lower()])
    say(f"{output}: {len(beats)} beats in {beats.metre}, {beats.tempo:.0f} a minute")
