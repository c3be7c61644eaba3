"""mirost train"""

from __future__ import annotations

import importlib.util
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say
from mirost.cli.force import force_option
from mirost.cli.recipe_options import FILE, jobs_option, load_recipe, plugin_option, set_option
from mirost.errors import MirostError, RecipeError

if TYPE_CHECKING:
    from mirost.core.recipe import Recipe
    from mirost.model.file import Model

_FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
_EXISTING = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)
_TASKS = "notes", "lines", "drums", "beats", "accents", "pedal", "hands", "chords"
_FINE_TUNING_STEPS = 1000


@click.command("train")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE.npz", help="The model.")
@click.option(
    "--task",
    type=click.Choice(_TASKS),
    help="What the model hears; lines are a song's voice and bass. [default: notes]",
)
@click.option(
    "--recordings", type=_FOLDER, help="Audio with MIDI of the same stem, to fine-tune on."
)
@click.option("--from", "start", metavar="NAME|FILE", help="The model to go on from.")
@click.option(
    "--recipe", metavar="NAME|FILE", help="Train behind this recipe's front-end and cost."
)
@set_option
@plugin_option
@click.option("--scores", type=_FOLDER, help="MIDI files to play.")
@click.option("--samples", type=_FOLDER, help="Single notes, as INSTRUMENT/060_v01.ogg.")
@click.option("--soundfont", "soundfonts", multiple=True, type=_EXISTING, help="A GM soundfont.")
@click.option("--material", type=_FOLDER, help="Speech, singing, backings, bands and drums.")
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
@click.option("--gate", is_flag=True, help="Give the model of --from a gate that skips silence.")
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
    recipe: str | None,
    settings: Sequence[str],
    plugins: Sequence[Path],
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
    gate: bool,
    seed: int,
    work: Path | None,
    jobs: int | None,
) -> None:
    """Train a model, or fine-tune one on your recordings.

    The same command resumes an interrupted run. Use a model of notes with
    --set unmixer.model=FILE.npz.

    With --recordings or --recipe the default model is tuned for 1000 steps. Recordings come without
    synthetic clips unless you ask for them.
    """
    if not all(map(importlib.util.find_spec, ("torch", "onnx", "mido"))):
        raise MirostError("Training needs torch and onnx; run: pip install 'mirost[train]'")
    if output.suffix.lower() != ".npz" or output.is_dir():
        raise RecipeError(f"The model cannot be {output}; give a file name that ends in .npz.")

    from mirost.comparing.data_sets import labelled_inputs
    from mirost.learning.courses import COURSES
    from mirost.learning.ear import Ear
    from mirost.learning.plan import Data, Run
    from mirost.learning.train import train

    chosen = load_recipe(recipe or "default", settings, plugins) if recipe or settings else None
    live = live or _is_live(chosen)
    if not start and (recordings or (chosen and not width)):
        start = "live" if live else "default"
    model = _load_start(start, output) if start else None
    task = task or (model.task if model else "notes")
    if task != "notes" and (recordings or live or chosen):
        raise RecipeError(f"--recordings, --recipe and --live are for the task notes, not {task}.")
    if model and model.behind and not chosen:
        raise RecipeError(f"{start} was trained behind a recipe of its own; give that as --recipe.")

    live = model.live if model else live
    ear = Ear.of(chosen or load_recipe("live" if live else "default", (), ()), live=live)
    steps = steps or (_FINE_TUNING_STEPS if model and model.task == task else COURSES[task].steps)
    if clips is None:
        clips = 0 if recordings else steps if chosen and model else COURSES[task].clips
    run = Run(
        Data(clips, seed, scores, samples, soundfonts, hold_out, material),
        work or output.with_suffix(".work"),
        ear,
        list(labelled_inputs(recordings).values()) if recordings else [],
        say,
    )
    train(
        run, steps=steps, task=task, width=width, gate=gate, start=model, pace=pace, jobs=jobs
    ).save(output)


def _is_live(recipe: Recipe | None) -> bool:
    return bool(recipe and getattr(recipe.build("frontend"), "live", False))


def _load_start(start: str, output: Path) -> Model:
    from mirost.files.atomic import refuse_overwrite
    from mirost.model.file import SHIPPED, Model

    if start in SHIPPED:
        return Model.load(start)
    refuse_overwrite(output, [Path(start)])
    return Model.load(Path(start))
