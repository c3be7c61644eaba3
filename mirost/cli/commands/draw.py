"""mirost draw"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.force import force_option
from mirost.cli.recipe_options import FILE, build_pipeline, pipeline_options
from mirost.errors import MirostError, RecipeError

if TYPE_CHECKING:
    from collections.abc import Iterator

    from mirost.core.data import Block

output_option = click.option(
    "-o", "--output", type=FILE, required=True, metavar="FILE", help="A .png, .svg, .pdf or .jpg."
)


@click.group("draw")
def command() -> None:
    """Draw a recipe's cost matrix, or one frame's transport plan."""


@command.command()
@click.argument("source", type=FILE, required=False, metavar="[INPUT]")
@output_option
@pipeline_options
@force_option
def cost(source: Path | None, output: Path, **options: Any) -> None:
    """Draw the cost from each bin to each target.

    A recipe without a front-end takes its bins from INPUT.
    """
    from mirost.core.data import Signal
    from mirost.pictures.canvas import check_picture
    from mirost.pictures.transport import draw_costs

    check_picture(output)
    pipeline = build_pipeline({}, **options)
    if source is None and "frontend" not in pipeline.recipe.choices:
        raise click.UsageError("This recipe takes its bins from a file; give an INPUT.")
    opened = source or Signal(lambda rate: iter(()))
    pipeline.stage("cost")
    problem = pipeline.problem(next(pipeline.spectra(opened)), opened)
    inputs = [*filter(None, [source]), *pipeline.recipe.files()]
    draw_costs(output, problem, f"The cost '{pipeline.recipe.choices['cost'].name}'", inputs)


@command.command()
@click.argument("source", type=FILE, metavar="INPUT")
@click.option(
    "--at",
    type=click.FloatRange(0),
    required=True,
    metavar="SECONDS",
    help="Or a sample's number, from 0, where there are no times.",
)
@output_option
@pipeline_options
@force_option
def plan(source: Path, at: float, output: Path, **options: Any) -> None:
    """Draw where one frame's mass is carried."""
    from mirost.core.data import Signal
    from mirost.pictures.canvas import check_picture
    from mirost.pictures.transport import draw_plan

    check_picture(output)
    pipeline = build_pipeline({}, **options)
    if not hasattr(unmixer := pipeline.stage("unmixer"), "plan"):
        unmixers = pipeline.recipe.registry.classes("unmixer")
        able = [f"'{name}'" for name, one in unmixers.items() if hasattr(one, "plan")]
        raise RecipeError(
            f"The {pipeline.recipe.choices['unmixer']} has no plan that carries bins to targets; "
            f"use one of {' and '.join(sorted(able, key=len))}."
        )
    opened = pipeline.open(source)
    again = opened if isinstance(opened, Signal) else source  # a pipe can be opened only once
    spectrum, found = _sample(pipeline.spectra(again), at), _sample(pipeline.activations(again), at)
    problem = pipeline.problem(spectrum, again)
    place = f"sample {round(at)}" if found.times is None else f"{found.times[0]:.2f} s"
    moves = unmixer.plan(problem, spectrum.values, found.values)
    inputs = [source, *pipeline.recipe.files()]
    draw_plan(output, problem, spectrum.values[:, 0], moves, f"{source.name} at {place}", inputs)


def _sample(blocks: Iterator[Block], at: float) -> Block:
    """The sample whose time, or else whose number, is nearest."""
    import numpy as np

    done = 0
    for block in blocks:
        places = done + np.arange(len(block)) if block.times is None else block.times
        if at <= places[-1] + block.attributes.get("step", 0) / 2:
            nearest = int(np.abs(places - at).argmin())
            return block[nearest : nearest + 1]
        done += len(block)
    raise MirostError(f"The input ends at {places[-1]:g}, before {at:g}; give an earlier --at.")
