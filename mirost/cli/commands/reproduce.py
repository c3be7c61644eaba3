"""mirost reproduce"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say, show
from mirost.cli.force import force_option
from mirost.cli.progress import progress_bar
from mirost.cli.recipe_options import FILE, Command, jobs_option
from mirost.cli.tables import echo_table

if TYPE_CHECKING:
    from mirost.experiments.report import Report


@click.group("reproduce")
def command() -> None:
    """Run one of the paper's experiments, and print our figures beside its own."""


def _report_options(function: Command) -> Command:
    as_json = click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
    output = click.option(
        "-o", "--output", type=FILE, metavar="FILE", help="Draw the figure, as PNG, SVG or PDF."
    )
    return output(as_json(force_option(function)))


@command.command()
@_report_options
def fit(**options: Any) -> None:
    """Four measures of fit between a Dirac and three spectra."""
    from mirost.experiments.fit import run

    _present(run, **options)


@command.command()
@_report_options
def toy(**options: Any) -> None:
    """Six methods on mixtures that do not match their templates."""
    from mirost.experiments.toy import run

    _present(run, **options)


@command.command()
@click.argument("recording", type=FILE, required=False)
@click.option(
    "--midi", type=click.IntRange(0, 127), default=50, show_default=True, help="The note played."
)
@_report_options
def note(recording: Path | None, midi: int, **options: Any) -> None:
    """PLCA and OST_e on one piano note, recorded or synthetic."""
    from mirost.experiments.note import run

    _present(lambda: run(recording, midi), inputs=[recording] if recording else [], **options)


@command.command()
@click.argument("folder", type=FILE)
@jobs_option
@_report_options
def maps(folder: Path, jobs: int | None, **options: Any) -> None:
    """Frame F-measures on a folder of MAPS pieces and their notes."""
    from mirost.experiments.maps import run

    def experiment() -> Report:
        with progress_bar("MAPS") as progress:
            return run(folder, progress, jobs)

    _present(experiment, **options)


def _present(
    experiment: Callable[[], Report],
    output: Path | None,
    as_json: bool,
    inputs: Sequence[Path] = (),
) -> None:
    from mirost.pictures.canvas import check_picture, picture

    if output:
        check_picture(output)
    report = experiment()
    if as_json:
        show(json.dumps(report.document, indent=2))
    else:
        show(report.title)
        echo_table(report.header, report.rows)
    if output:
        with picture(output, *report.inches, inputs) as figure:
            report.draw(figure)
    elif not as_json:
        say("To draw the figure, add -o FILE.png.")
