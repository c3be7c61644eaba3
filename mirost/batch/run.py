"""One batch, from its inputs to its outputs."""

from __future__ import annotations

import errno
import os
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path

from mirost.batch.ledger import UNSURE, Ledger, method_stamp, output_stamp
from mirost.batch.naming import name_outputs
from mirost.batch.transcriber import Transcriber
from mirost.batch.workers import run_tasks
from mirost.core.output import choose_writer, for_writer, write
from mirost.core.pipeline import MAX_THREADS
from mirost.core.recipe import Recipe
from mirost.core.streams.threads import available_cores
from mirost.errors import MirostError, RecipeError
from mirost.files.text import cannot_read
from mirost.notes import Notes

_HOPELESS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)  # every other output would fail too


class Batch:
    """Recordings, sorted by what they need.

    ``targets`` maps them all to their outputs. Those ``pending`` are to be done, and those
    ``current`` are done. Those ``blocked`` have beside them a file of their output's name that no
    batch wrote, and that may be the user's own. ``failed`` grows as the batch runs.
    """

    def __init__(self, recipe: Recipe, plugins: Sequence[Path], suffix: str) -> None:
        self._writer = choose_writer(recipe, Notes, suffix)
        self._recipe, self._plugins, self._suffix = (
            for_writer(recipe, self._writer),
            plugins,
            suffix,
        )
        self._ledger, self._method = Ledger(), method_stamp(self._recipe, plugins)
        self.targets: dict[Path, Path] = {}
        self.pending: dict[Path, str] = {}  # with the stamp that the output will get
        self.current: list[Path] = []
        self.blocked: list[Path] = []
        self.failed: dict[Path, MirostError] = {}

    def add_all(self, inputs: Sequence[Path], folder: Path | None, *, force: bool) -> None:
        """Take in files and trees, whose outputs go to `folder` or else beside them."""
        for source, target in name_outputs(inputs, folder, self._suffix, self._unreadable).items():
            self.add(source, target, force=force)
        if not self.targets and not self.failed:
            raise MirostError(f"There are no recordings in {', '.join(map(str, inputs))}.")

    def add(self, source: Path, target: Path, *, force: bool) -> None:
        """Take in one recording. With `force`, it is done whatever is there."""
        self.targets[source] = target
        try:
            stamp = output_stamp(source, self._method)
        except OSError as error:
            self._unreadable(source, error)
            return
        there, recorded = not force and _size(target) > 0, self._ledger.stamp(target)
        if there and recorded == stamp:
            self.current.append(source)
        elif there and recorded is None and os.path.samefile(source.parent, target.parent):
            self.blocked.append(source)
        else:
            self.pending[source] = stamp

    def run(
        self, *, cache: bool, jobs: int | None, cluster: str | None
    ) -> Generator[tuple[Path, Notes | MirostError]]:
        """Yield each pending recording once its output is written, or it has failed.

        Only this process writes, so workers can be killed at any moment, and need no write access.
        """
        spare = 1 if cluster else (jobs or available_cores()) // max(len(self.pending), 1)
        threads = min(max(spare, 1), MAX_THREADS)
        work = Transcriber(self._recipe, self._plugins, self._method, cache=cache, threads=threads)
        # The largest go first, so that no long one is left running alone at the end.
        sources = sorted(self.pending, key=_size, reverse=True)
        tasks = {source.absolute() if cluster else source: source for source in sources}
        with closing(run_tasks(work, tasks, jobs=jobs, cluster=cluster)) as results:
            for task, result in results:
                if isinstance(result, RecipeError):
                    raise result
                source = tasks[task]
                outcome = self._save(source, result) if isinstance(result, Notes) else result
                if isinstance(outcome, MirostError):
                    self.failed[source] = outcome
                yield source, outcome

    def _save(self, source: Path, notes: Notes) -> Notes | MirostError:
        target = self.targets[source]
        try:
            self._ledger.record(target, UNSURE)
            write(self._writer, notes, target, [source, *self._recipe.files()])
            self._ledger.record(target, self.pending[source])
        except MirostError as error:
            if getattr(error.__cause__, "errno", None) in _HOPELESS:
                raise
            return error
        return notes

    def _unreadable(self, path: Path, error: OSError) -> None:
        self.failed[path] = cannot_read(path, error)


def _size(path: Path) -> int:
    return os.path.getsize(path) if os.path.isfile(path) else 0
