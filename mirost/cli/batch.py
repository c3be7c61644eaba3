"""Telling the user how a batch goes."""

from __future__ import annotations

from contextlib import closing, suppress
from typing import TYPE_CHECKING

import click

from mirost.cli.console import say
from mirost.cli.no_notes import explain_no_notes
from mirost.cli.progress import progress_bar
from mirost.errors import MirostError, printable

if TYPE_CHECKING:
    from mirost.batch.run import Batch
    from mirost.cli.review import Review
    from mirost.core.pipeline import Pipeline


def run_batch(batch: Batch, pipeline: Pipeline, *, jobs: int | None, cluster: str | None) -> None:
    """Print a line for each recording as it ends."""
    for error in batch.failed.values():
        say(f"Error: {error}")
    for source in batch.blocked:
        say(f"Warning: {batch.targets[source]} was there already; --force replaces it.")
    total = len(batch.pending)
    outcomes = batch.run(cache=pipeline.cache is not None, jobs=jobs, cluster=cluster)
    with progress_bar("Transcribing") as update, closing(outcomes):
        for done, (source, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, MirostError):
                named = "" if printable(str(source)) in str(outcome) else f"{source}: "
                say(f"[{done}/{total}] Error: {named}{outcome}")
            else:
                say(f"[{done}/{total}] {batch.targets[source]}: {len(outcome)} notes")
                if not len(outcome) and source.is_file():  # a pipe cannot be read again
                    with suppress(MirostError):
                        say(f"Warning: {explain_no_notes(pipeline, source, source)}")
            update(done, total)


def review_batch(batch: Batch, review: Review, pipeline: Pipeline) -> None:
    """Draw and play every output that the batch has written or found up to date."""
    from mirost.loaders.notes import read_notes

    for source in [*batch.pending, *batch.current]:
        if source not in batch.failed:
            target = batch.targets[source]
            try:
                review(pipeline, source, source, read_notes(target), target)
            except MirostError as error:
                batch.failed[source] = error
                say(f"Error: {error}")


def summarise(batch: Batch) -> None:
    """Count the outcomes and name the failures. Exit with 1 if there are any."""
    written = len(batch.pending.keys() - batch.failed.keys())
    others = {"up to date": batch.current, "left alone": batch.blocked, "failed": batch.failed}
    counts = [f"{len(sources)} {state}" for state, sources in others.items() if sources]
    say(", ".join([f"{written} transcribed", *counts]) + (":" if batch.failed else "."))
    for source in sorted(batch.failed):
        say(f"  {source}")
    if batch.failed:
        raise click.exceptions.Exit(1)
