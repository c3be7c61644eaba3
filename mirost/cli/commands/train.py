"""mirost train"""

from __future__ import annotations

import importlib.util
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from mirost.cli.console import say
from mirost.cli.force import force_option
from mirost.cli.recipe_options import FILE, jobs_option
from mirost.errors import MirostError, RecipeError

_FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
_EXISTING = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)
_SIZES = {"notes": (16_000, 26_000), "lines": (4500, 6000), "drums": (4500, 4000)}  # clips, steps
_FINE_TUNING_STEPS = 1000


@click.command("train")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE.npz", help="The model.")
@click.option(
    "--task",
    type=click.Choice([*_SIZES, "beats", "pedal", "hands"]),
    help="What the model hears; lines are a song's voice and bass. [default: notes]",
)
@click.option(
    "--recordings", type=_FOLDER, help="Audio with MIDI of the same stem, to fine-tune on."
)
@click.option("--from", "start", metavar="NAME|FILE", help="The model to go on from.")
@click.option("--scores", type=_FOLDER, help="MIDI files to play.")
@click.option("--samples", type=_FOLDER, help="Single notes, as INSTRUMENT/060_v01.ogg.")
@click.option("--soundfont", "soundfonts", multiple=True, type=_EXISTING, help="A GM soundfont.")
@click.option("--material", type=_FOLDER, help="Speech, backings, bands and drums.")
@click.option("--hold-out", multiple=True, metavar="NAME", help="An instrument to validate on.")
@click.option("--clips", type=click.IntRange(0), help="Clips of 8 s to make. [notes: 16000]")
@click.option("--steps", type=click.IntRange(1), help="[notes: 26000]")
@click.option(
    "--pace",
    type=click.FloatRange(0, 2, min_open=True),
    help="Scales the learning rate. [default: 1, and 0.15 to go on]",
)
@click.option("--width", type=click.IntRange(4, 256), help="A new network's channels.")
@click.option("--live", is_flag=True, help="Make a new network that hardly looks ahead.")
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option(
    "--work", type=FILE, metavar="DIR", help="For clips and checkpoints. [default: FILE.work]"
)
@jobs_option
@force_option
def command(
    output: Path,
    task: Any,
    recordings: Path | None,
    start: str | None,
    scores: Path | None,
    samples: Path | None,
    soundfonts: tuple[Path, ...],
    material: Path | None,
    hold_out: tuple[str, ...],
    clips: int | None,
    steps: int | None,
    pace: float | None,
    width: int | None,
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

    from mirost.comparing.data_sets import labelled_inputs
    from mirost.files.atomic import refuse_overwrite
    from mirost.learning.plan import Data
    from mirost.learning.refiners import train_refiner
    from mirost.learning.train import train
    from mirost.model.file import Model

    if task not in (None, "notes") and (recordings or live):
        raise RecipeError(f"--recordings and --live are for the task notes, not {task}.")
    work = work or output.with_suffix(".work")
    data = Data(clips or 0, seed, live, scores, samples, soundfonts, hold_out, material)
    if task and task not in _SIZES:
        if start or pace or width:
            raise RecipeError(f"The task {task} takes no --from, --pace or --width.")
        return train_refiner(task, data, output, steps=steps, work=work, report=say)

    if recordings and not start:
        start = "live" if live else "default"
    model = None
    if start in ("default", "live", "lines", "drums"):
        model = Model.load(start, "notes" if recordings else None)  # type: ignore[arg-type]
    elif start:
        refuse_overwrite(output, [Path(start)])
        model = Model.load(Path(start), "notes" if recordings else None)
    task = task or (model.task if model else "notes")
    usual_clips, usual_steps = _SIZES[task]
    if clips is None:
        clips = 0 if recordings else usual_clips
    train(
        replace(data, clips=clips, live=model.live if model else live),
        steps=steps or (_FINE_TUNING_STEPS if model and model.task == task else usual_steps),
        work=work,
        task=task,
        width=width,
        jobs=jobs,
        start=model,
        pace=pace,
        recordings=list(labelled_inputs(recordings).values()) if recordings else [],
        report=say,
    ).save(output)
