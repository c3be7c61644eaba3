"""mirost train"""

from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import get_args

import click

from mirost.cli.recipe_options import FILE, jobs_option
from mirost.core.errors import MirostError, RecipeError

_FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
_EXISTING = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)
_CLIPS, _STEPS, _FINE_TUNING_STEPS = 16_000, 26_000, 1000


@click.command("train")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE.npz", help="The model.")
@click.option(
    "--recordings", type=_FOLDER, help="Audio with MIDI of the same stem, to fine-tune on."
)
@click.option("--from", "start", metavar="NAME|FILE", help="The model to go on from.")
@click.option("--scores", type=_FOLDER, help="MIDI files to play.")
@click.option("--samples", type=_FOLDER, help="Single notes, as INSTRUMENT/060_v01.ogg.")
@click.option("--soundfont", "soundfonts", multiple=True, type=_EXISTING, help="A GM soundfont.")
@click.option("--hold-out", multiple=True, metavar="NAME", help="An instrument to validate on.")
@click.option("--clips", type=click.IntRange(0), help=f"Clips of 8 s to make. [default: {_CLIPS}]")
@click.option("--steps", type=click.IntRange(1), help=f"[default: {_STEPS}]")
@click.option("--width", type=click.IntRange(4, 256), default=32, help="A new network's channels.")
@click.option("--live", is_flag=True, help="Make a new network that hardly looks ahead.")
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option(
    "--work", type=FILE, metavar="DIR", help="For clips and checkpoints. [default: FILE.work]"
)
@jobs_option
def command(
    output: Path,
    recordings: Path | None,
    start: str | None,
    scores: Path | None,
    samples: Path | None,
    soundfonts: tuple[Path, ...],
    hold_out: tuple[str, ...],
    clips: int | None,
    steps: int | None,
    width: int,
    live: bool,
    seed: int,
    work: Path | None,
    jobs: int | None,
) -> None:
    """Train a model, or fine-tune one on your recordings.

    The same command resumes an interrupted run. Use the model with --set cost.model=FILE.npz.

    With --recordings the default model is tuned for 1000 steps, without synthetic clips unless you
    ask for them.
    """
    if not all(map(importlib.util.find_spec, ("torch", "onnx", "mido"))):
        raise MirostError("Training needs torch and onnx; run: pip install 'mirost[train]'")
    if output.suffix.lower() != ".npz" or output.is_dir():
        raise RecipeError(f"The model cannot be {output}; give a file name that ends in .npz.")

    from mirost.core.atomic import refuse_overwrite
    from mirost.learning.plan import Data
    from mirost.learning.train import train
    from mirost.model.file import Model, Shipped
    from mirost.readers.pairs import labelled_recordings

    if recordings and not start:
        start = "live" if live else "default"
    model = None
    if start in get_args(Shipped):
        model = Model.load(start)  # type: ignore[arg-type]
    elif start:
        refuse_overwrite(output, [Path(start)])
        model = Model.load(Path(start))
    if clips is None:
        clips = 0 if recordings else _CLIPS
    train(
        Data(clips, seed, model.live if model else live, scores, samples, soundfonts, hold_out),
        steps=steps or (_FINE_TUNING_STEPS if model else _STEPS),
        work=work or output.with_suffix(".work"),
        width=width,
        jobs=jobs,
        start=model,
        recordings=list(labelled_recordings(recordings).values()) if recordings else [],
        report=lambda line: click.echo(line, err=True),
    ).save(output)
