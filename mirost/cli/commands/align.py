"""mirost align"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say, show
from mirost.cli.musical import excerpt_options, take_settings
from mirost.cli.progress import showing_hints
from mirost.cli.recipe_options import FILE, load_recipe, pipeline_options
from mirost.cli.running import Observer, Run, batch_options, output_options
from mirost.errors import RecipeError

if TYPE_CHECKING:
    from mirost.core.pipeline import Pipeline, Source


@click.command("align")
@click.argument("source", type=FILE, metavar="INPUT")
@click.argument("score", type=FILE)
@output_options("Any format of notes, as for transcribe.")
@click.option(
    "--plot",
    is_flag=False,
    flag_value="",
    metavar="[FILE]",
    help="Draw the tempo and the mistakes. [default: NAME.alignment.png]",
)
@excerpt_options
@pipeline_options
@batch_options
@showing_hints(of_parts=False)
def command(source: Path, score: Path, plot: str | None, **options: Any) -> None:
    """Find when, and whether, each note of a score was played.

    INPUT is a recording, a folder of them, or a file of notes. SCORE is MusicXML, MIDI or any other
    file of notes. -o writes the score's notes at the performance's times, with the extra ones;
    without it, the counts and the bars with the most mistakes are printed.
    """
    from mirost.cli.mistakes import mistakes
    from mirost.pictures.canvas import check_picture

    options["inputs"] = [source]
    run, settings = Run.take(options), take_settings(options)
    recipe = load_recipe(**options).set(settings | {"refiners.align.score": score})
    if plot is not None:
        check_picture(Path(plot or "alignment.png"))
    if plot and source.is_dir():
        raise RecipeError(f"Several inputs cannot share {plot}; put --plot last, with no name.")
    drawing = _Drawing(plot, score)
    if run.prints():
        show(mistakes(aligned := run.result(recipe)))
        drawing.draw(aligned, source, source)
    else:
        run(recipe, options["plugins"], drawing)


class _Drawing(Observer):
    verb = "aligned"

    def __init__(self, plot: str | None, score: Path) -> None:
        self.plot, self.score = plot, score

    def review(
        self, pipeline: Pipeline, source: Path, opened: Source, target: Path, result: Any = None
    ) -> None:
        if self.plot is not None:
            # An output need not hold all that is drawn, so a batch aligns again.
            from mirost.batch.inputs import make

            self.draw(make(pipeline, opened) if result is None else result, source, target)

    def draw(self, aligned: Any, source: Path, beside: Path) -> None:
        if self.plot is not None:
            from mirost.pictures.alignment import draw_alignment

            path = Path(self.plot or beside.with_suffix(".alignment.png"))
            draw_alignment(path, aligned, source.name, [source, self.score, beside])
            say(path)
