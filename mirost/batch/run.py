"""One batch, from its inputs to its outputs."""

from __future__ import annotations

import errno
import os
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from mirost.batch.inputs import input_test
from mirost.batch.ledger import UNSURE, Ledger, method_stamp, output_stamp
from mirost.batch.naming import name_outputs
from mirost.batch.work import Workers, file_size, is_portable
from mirost.core.output import write
from mirost.core.recipe import Recipe
from mirost.core.results import take
from mirost.core.task import Task, writer_of
from mirost.errors import MirostError
from mirost.files.text import cannot_read

_HOPELESS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)  # every other output would fail too


class Batch:
    """Inputs, sorted by what they need.

    ``targets`` maps them all to their outputs. Those ``pending`` are to be done, and those
    ``current`` are done. Those ``blocked`` have beside them a file of their output's name that no
    batch wrote, and that may be the user's own. ``failed`` grows as the batch runs.
    """

    def __init__(self, task: Task, workers: Workers) -> None:
        self._recipe, self._suffix, self._workers = task.recipe, task.extension, workers
        files = [plugin for plugin in workers.plugins if isinstance(plugin, Path)]
        self._ledger, self._method = Ledger(), method_stamp(self._recipe, files)
        if not is_portable(self._recipe, workers.plugins):
            self._method += os.urandom(8).hex()  # its code is unknown, so no output is up to date
        self.targets: dict[Path, Path] = {}
        self.pending: dict[Path, str] = {}  # with the stamp that the output will get
        self.current: list[Path] = []
        self.blocked: list[Path] = []
        self.failed: dict[Path, MirostError] = {}

    def add_all(self, inputs: Sequence[Path], folder: Path | None, *, force: bool) -> None:
        """Take in files and trees, whose outputs go to `folder` or else beside them."""
        is_for_the_reader = input_test(self._recipe)

        def is_input(path: Path) -> bool:
            # An earlier batch's output may be a table too, and may lie among the inputs.
            return is_for_the_reader(path) and self._ledger.stamp(path) is None

        named = name_outputs(inputs, folder, self._suffix, self._unreadable, is_input)
        for source, target in named.items():
            self.add(source, target, force=force)
        if not self.targets and not self.failed:
            raise no_inputs(self._recipe, inputs)

    def add(self, source: Path, target: Path, *, force: bool) -> None:
        """Take in one input. With `force`, it is done whatever is there."""
        self.targets[source] = target
        try:
            stamp = output_stamp(source, self._method)
        except OSError as error:
            self._unreadable(source, error)
            return
        there, recorded = not force and file_size(target) > 0, self._ledger.stamp(target)
        if there and recorded == stamp:
            self.current.append(source)
        elif there and recorded is None and os.path.samefile(source.parent, target.parent):
            self.blocked.append(source)
        else:
            self.pending[source] = stamp

    def run(self) -> Generator[tuple[Path, Any]]:
        """Yield each pending input with what was written of it, or the error that ended it.

        Only this process writes, so workers can be killed at any moment, and need no write access.
        """
        with closing(self._workers.make_all(self._recipe, self.pending)) as results:
            for source, result in results:
                outcome = result if isinstance(result, MirostError) else self._save(source, result)
                if isinstance(outcome, MirostError):
                    self.failed[source] = outcome
                yield source, outcome

    def _save(self, source: Path, result: Any) -> Any:
        target = self.targets[source]
        try:
            writer = writer_of(result, self._recipe, self._suffix)
            result = take(writer.takes, result)
            self._ledger.record(target, UNSURE)
            write(writer, result, target, [source, *self._recipe.files()])
            self._ledger.record(target, self.pending[source])
        except MirostError as error:
            if getattr(error.__cause__, "errno", None) in _HOPELESS:
                raise
            return error
        return result

    def _unreadable(self, path: Path, error: OSError) -> None:
        self.failed[path] = cannot_read(path, error)


def no_inputs(recipe: Recipe, folders: Sequence[Path]) -> MirostError:
    """The sentence for folders that hold nothing for the recipe's reader."""
    endings = getattr(recipe.build("reader"), "extensions", None)
    wanted = f"files that end in {', '.join(endings)}" if endings else "recordings"
    return MirostError(f"There are no {wanted} in {', '.join(map(str, folders))}.")
