"""mirost separate"""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from mirost.cli.console import say
from mirost.cli.force import force_option
from mirost.cli.progress import progress_bar
from mirost.cli.recipe_options import FILE, build_pipeline, pipeline_options
from mirost.errors import RecipeError
from mirost.files.atomic import same_place


@click.command("separate")
@click.argument("source", type=FILE, metavar="INPUT")
@click.option("--pitches", metavar="LOW-HIGH", help="As in 21-59, or A0-B3.")
@click.option(
    "--part", multiple=True, metavar="NAME", help="As in voice; repeatable. Implies --recipe song."
)
@click.option("--score", type=FILE, metavar="FILE", help="Take the parts from this score.")
@click.option(
    "--instrument", multiple=True, metavar="NAME", help="Who plays, each a part; repeatable."
)
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE", help="For those notes.")
@click.option("--rest", type=FILE, metavar="FILE", help="For everything else.")
@click.option("--track", type=click.IntRange(1), help="The sound track of a video, from 1.")
@pipeline_options
@force_option
def command(
    source: Path,
    pitches: str | None,
    part: tuple[str, ...],
    score: Path | None,
    instrument: tuple[str, ...],
    output: Path,
    rest: Path | None,
    track: int | None,
    **options: Any,
) -> None:
    """Take a part or a range of notes out of a recording."""
    from mirost.sound.files import check_sound_name, sound_output
    from mirost.sound.separation import audio_reader, choose

    split, usual = choose(pitches, part, has_score=score is not None, instruments=instrument)
    paths = [output, rest] if rest else [output]
    if click.get_current_context().get_parameter_source("recipe") == ParameterSource.DEFAULT:
        options["recipe"] = usual
    for path in paths:
        check_sound_name(path)
    if rest and same_place(rest, output):
        raise RecipeError(f"-o and --rest are both {rest}; give two names.")
    pipeline = build_pipeline({"reader.track": track, "refiners.align.score": score}, **options)
    recording = audio_reader(pipeline).open(source)
    inputs = [source, *pipeline.recipe.files()]
    form = recording.rate, recording.channels, recording.duration
    floats = all(path.suffix.lower() == ".wav" for path in paths)
    with ExitStack() as stack:
        outputs = [
            stack.enter_context(sound_output(path, *form, inputs, exact=True)) for path in paths
        ]
        update, seconds = stack.enter_context(progress_bar(source.name)), 0.0
        for parts in split(pipeline, recording):
            pair = parts[:2] if floats else parts.unclipped()[:2]
            for append, samples in zip(outputs, pair, strict=False):
                append(samples)
            seconds += len(parts.part) / recording.rate
            update(seconds, recording.duration)
    say(f"{' and '.join(map(str, paths))}: {seconds:.1f} s")
