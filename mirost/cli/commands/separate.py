"""mirost separate"""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from mirost.cli.progress import progress_bar
from mirost.cli.recipe_options import FILE, build_pipeline, pipeline_options
from mirost.core.errors import RecipeError


@click.command("separate")
@click.argument("source", type=FILE, metavar="INPUT")
@click.option("--pitches", required=True, metavar="LOW-HIGH", help="As in 21-59, or A0-B3.")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE", help="For those notes.")
@click.option("--rest", type=FILE, metavar="FILE", help="For everything else.")
@pipeline_options
def command(source: Path, pitches: str, output: Path, rest: Path | None, **options: Any) -> None:
    """Take a range of notes out of a recording."""
    from mirost.readers.audio import open_recording
    from mirost.sound.files import check_sound_name, sound_output
    from mirost.sound.separation import parse_pitches, split

    chosen, paths = parse_pitches(pitches), [output, rest] if rest else [output]
    for path in paths:
        check_sound_name(path)
    if rest and rest.resolve() == output.resolve():
        raise RecipeError(f"-o and --rest are both {rest}; give two names.")
    pipeline, recording = build_pipeline({}, **options), open_recording(source)
    inputs = [source, *pipeline.recipe.files()]
    form = recording.rate, recording.channels, recording.duration
    floats = all(path.suffix.lower() == ".wav" for path in paths)
    with ExitStack() as stack:
        outputs = [
            stack.enter_context(sound_output(path, *form, inputs, exact=True)) for path in paths
        ]
        update, seconds = stack.enter_context(progress_bar(source.name)), 0.0
        for parts in split(pipeline, recording, chosen):
            pair = parts[:2] if floats else parts.unclipped()[:2]
            for append, samples in zip(outputs, pair, strict=False):
                append(samples)
            seconds += len(parts.part) / recording.rate
            update(seconds, recording.duration)
    click.echo(f"{' and '.join(map(str, paths))}: {seconds:.1f} s", err=True)
