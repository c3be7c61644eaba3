"""Telling the user how a batch goes."""

from __future__ import annotations

import sys
from contextlib import closing
from typing import TYPE_CHECKING

import click

from mirost.cli.progress import progress_bar
from mirost.core.errors import MirostError

if TYPE_CHECKING:
    from mirost.batch.run import Batch
    from mirost.cli.review import Review
    from mirost.core.pipeline import Pipeline


def run_batch(batch: Batch, *, cache: bool, jobs: int | None, cluster: str | None) -> None:
    """Print a line for each recording as it ends."""
    for error in batch.failed.values():
        _say(f"Error: {error}")
    for source in batch.blocked:
        _say(f"Warning: {batch.targets[source]} was there already; --force replaces it.")
    total = len(batch.pending)
    outcomes = batch.run(cache=cache, jobs=jobs, cluster=cluster)
    with progress_bar("Transcribing") as update, closing(outcomes):
        for done, (source, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, MirostError):
                named = "" if str(source) in str(outcome) else f"{source}: "
                _say(f"[{done}/{total}] Error: {named}{outcome}")
            else:
                _say(f"[{done}/{total}] {batch.targets[source]}: {len(outcome)} notes")
            update(done, total)


def review_batch(batch: Batch, review: Review, pipeline: Pipeline) -> None:
    """Draw and play every output that the batch has written or found up to date."""
    from mirost.readers.notes import read_notes

    for source in [*batch.pending, *batch.current]:
        if source not in batch.failed:
            target = batch.targets[source]
            try:
                review(pipeline, source, source, read_notes(target), target)
            except MirostError as error:
                batch.failed[source] = error
                _say(f"Error: {error}")


def summarise(batch: Batch) -> None:
    """Count the outcomes and name the failures. Exit with 1 if there are any."""
    written = len(batch.pending.keys() - batch.failed.keys())
    others = {"up to date": batch.current, "left alone": batch.blocked, "failed": batch.failed}
    counts = [f"{len(sources)} {state}" for state, sources in others.items() if sources]
    _say(", ".join([f"{written} transcribed", *counts]) + (":" if batch.failed else "."))
    for source in sorted(batch.failed):
        _say(f"  {source}")
    if batch.failed:
        raise click.exceptions.Exit(1)


def _say(line: str) -> None:
    # A file's name may hold anything, a terminal's control codes too.
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
    print(text, file=sys.stderr)  # click.echo would write past the progress bar, and tear it
