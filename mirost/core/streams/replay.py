"""Going through a stream of blocks again, without computing it again or holding it in memory."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, Generic

import numpy as np

from mirost.core.data import Block

_NOTHING = np.empty(0)


class Replay(Generic[Block]):
    """Each call starts the stream of `compute`. Its first run is kept in a temporary file.

    Until that run has ended, or if the disk is full, further runs are computed.
    """

    def __init__(self, compute: Callable[[], Iterator[Block]]) -> None:
        self._compute: Callable[[], Iterator[Block]] = compute
        self._file: IO[bytes] | None = None
        self._started = False
        self._kept: list[tuple[int, Block]] | None = None  # where each starts, and all but arrays

    def __call__(self) -> Iterator[Block]:
        if self._kept is not None:
            return (self._load(*entry) for entry in self._kept)
        first, self._started = not self._started, True
        return self._keep() if first else self._compute()

    def close(self) -> None:
        """Give the disk space back."""
        self._kept = None
        if self._file:
            with suppress(OSError):  # the disk is full
                self._file.close()

    def _keep(self) -> Iterator[Block]:
        kept: list[tuple[int, Block]] | None = []
        for block in self._compute():
            if kept is not None:
                try:
                    kept.append(self._save(block))
                except (OSError, ValueError):  # no room, or a layer of objects
                    kept = None
                    self.close()
            yield block
        self._kept = kept

    def _save(self, block: Block) -> tuple[int, Block]:
        import tempfile

        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 (see `close`)
        start = self._file.seek(0, os.SEEK_END)
        times = _NOTHING if block.times is None else block.times
        for array in (block.values, times, *block.layers.values()):
            np.save(self._file, array, allow_pickle=False)
        self._file.flush()
        layers = dict.fromkeys(block.layers, _NOTHING)
        return start, replace(block, values=_NOTHING, times=None, layers=layers)

    def _load(self, start: int, shell: Block) -> Block:
        assert self._file
        self._file.seek(start)
        values, times, *layers = (np.load(self._file) for _ in range(2 + len(shell.layers)))
        named = dict(zip(shell.layers, layers, strict=True))
        return replace(shell, values=values, times=times if len(times) else None, layers=named)
