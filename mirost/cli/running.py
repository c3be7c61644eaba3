"""Running a recipe on a command's inputs, and telling the user how it goes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mirost.cli.console import say
from mirost.cli.progress import progress_bar, with_progress
from mirost.cli.recipe_options import Command, cluster_option, make_pipeline
from mirost.errors import MirostError, RecipeError, printable
from mirost.files.atomic import refuse_overwrite, without_backups

if TYPE_CHECKING:
    from mirost.batch.destination import Destination
    from mirost.batch.run import Batch
    from mirost.core.pipeline import Pipeline, Source
    from mirost.core.recipe import Recipe


def output_options(formats: str) -> Callable[[Command], Command]:
    """Add -o, and --format with this help."""
    output = click.option("-o", "--output", metavar="FILE|DIR", help="[default: beside the input]")
    form = click.option("--format", "form", metavar="FORMAT", help=formats)
    return lambda command: output(form(command))


def batch_options(command: Command) -> Command:
    """Add --force and --cluster."""
    text = "Do every output again, and keep no .bak files."
    return click.option("--force", is_flag=True, help=text)(cluster_option(command))


class Observer:
    """What a command does beside writing its results. This one does nothing."""

    verb = "written"

    def files(self, source: Path) -> list[Path]:
        """Further files that it reads for a source, and that no output may replace."""
        return []

    def made(self, pipeline: Pipeline, source: Path, opened: Source, result: Any) -> None:
        """Called for each result that was just written."""

    def review(
        self, pipeline: Pipeline, source: Path, opened: Source, target: Path, result: Any = None
    ) -> None:
        """Called for each output, even one that was up to date. A batch keeps no `result`."""


_NO_OBSERVER = Observer()


@dataclass(frozen=True)
class Run:
    """A command's inputs, and the options that say where the work is done and where it goes."""

    inputs: Sequence[Path]
    output: str | None
    form: str | None
    force: bool
    cache: bool
    jobs: int | None
    cluster: str | None

    @classmethod
    def take(cls, options: dict[str, Any]) -> Run:
        """Remove these options from a command's."""
        return cls(**{field.name: options.pop(field.name) for field in fields(cls)})

    def destination(self, recipe: Recipe) -> Destination:
        """What -o and --format say."""
        from mirost.batch.destination import Destination, is_single

        return Destination.parse(self.output, self.form, recipe, single=is_single(self.inputs))

    def __call__(
        self, recipe: Recipe, plugins: Sequence[Path], observer: Observer = _NO_OBSERVER
    ) -> None:
        """Write the result of each input. Exit with 1 if any failed."""
        from mirost.batch.destination import is_single
        from mirost.core.task import Task

        if self.force:
            click.get_current_context().with_resource(without_backups())
        destination = self.destination(recipe)
        task = Task.plan(recipe, destination.extension)
        pipeline = make_pipeline(task.recipe, cache=self.cache, jobs=self.jobs)
        if Path("-") in self.inputs and (destination.file is None or self.cluster is not None):
            raise RecipeError(
                "Standard input goes alone, on this machine, with -o as in "
                f"-o song{task.extension}."
            )
        target = destination.target(self.inputs[0], task.extension)
        if is_single(self.inputs) and self.cluster is None:
            _run_alone(pipeline, self.inputs[0], target, observer)
            return

        from mirost.batch.run import Batch
        from mirost.batch.work import Workers

        batch = Batch(task, Workers(plugins, self.cache, self.jobs, self.cluster))
        if is_single(self.inputs):
            batch.add(self.inputs[0], target, force=True)
        else:
            batch.add_all(self.inputs, destination.folder, force=self.force)
        for source, target in batch.targets.items():
            refuse_overwrite(target, observer.files(source))
        _run_batch(batch, pipeline, observer)
        _review(batch, pipeline, observer)
        _summarise(batch, observer.verb)

    def result(self, recipe: Recipe) -> Any:
        """The result of the only input, for a command that prints it."""
        from mirost.batch.inputs import make

        source, pipeline = self.inputs[0], make_pipeline(recipe, cache=self.cache, jobs=self.jobs)
        return make(pipeline, source, lambda blocks: with_progress(blocks, source.name))

    def prints(self) -> bool:
        """Whether there is one input, and no word of where its result should go."""
        from mirost.batch.destination import is_single

        return is_single(self.inputs) and not (self.output or self.form or self.cluster)


def _run_alone(pipeline: Pipeline, source: Path, target: Path, observer: Observer) -> None:
    from mirost.batch.alone import save_alone
    from mirost.batch.inputs import is_saved_result, make
    from mirost.core.data import Signal
    from mirost.core.results import describe

    inputs = [source, *pipeline.recipe.files(), *observer.files(source)]
    refuse_overwrite(target, inputs)
    opened: Source = source
    # Opened here and once, since a pipe cannot be opened again.
    if not is_saved_result(pipeline.recipe, source):
        signal = pipeline.open(source)
        opened = signal if isinstance(signal, Signal) else source
    result = make(pipeline, opened, lambda blocks: with_progress(blocks, source.name))
    saved = save_alone(pipeline.recipe, result, target, inputs, pipeline.jobs)
    say(target if isinstance(saved, Iterator) else f"{target}: {describe(saved)}")
    observer.made(pipeline, source, opened, result)
    observer.review(pipeline, source, opened, target, result)


def _run_batch(batch: Batch, pipeline: Pipeline, observer: Observer) -> None:
    """Print a line for each input as it ends."""
    from mirost.core.results import describe

    for error in batch.failed.values():
        say(f"Error: {error}")
    for source in batch.blocked:
        say(f"Warning: {batch.targets[source]} was there already; --force replaces it.")
    total = len(batch.pending)
    outcomes = batch.run()
    with progress_bar("Working") as update, closing(outcomes):
        for done, (source, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, MirostError):
                named = "" if printable(str(source)) in str(outcome) else f"{source}: "
                say(f"[{done}/{total}] Error: {named}{outcome}")
            else:
                say(f"[{done}/{total}] {batch.targets[source]}: {describe(outcome)}")
                if source.is_file():  # a pipe cannot be read again
                    observer.made(pipeline, source, source, outcome)
            update(done, total)


def _review(batch: Batch, pipeline: Pipeline, observer: Observer) -> None:
    for source in [*batch.pending, *batch.current]:
        if source not in batch.failed:
            try:
                observer.review(pipeline, source, source, batch.targets[source])
            except MirostError as error:
                batch.failed[source] = error
                say(f"Error: {error}")


def _summarise(batch: Batch, verb: str) -> None:
    """Count the outcomes and name the failures. Exit with 1 if there are any."""
    written = len(batch.pending.keys() - batch.failed.keys())
    others = {"up to date": batch.current, "left alone": batch.blocked, "failed": batch.failed}
    counts = [f"{len(sources)} {state}" for state, sources in others.items() if sources]
    say(", ".join([f"{written} {verb}", *counts]) + (":" if batch.failed else "."))
    for source in sorted(batch.failed):
        say(f"  {source}")
    if batch.failed:
        raise click.exceptions.Exit(1)
