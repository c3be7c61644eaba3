"""HDF5 files in bounded memory, on a disk that may fill up."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_METADATA = 1 << 16  # bytes as stored, which take many times that in memory


class _ForgivingFile(io.FileIO):
    """Keeps a failed write to itself: HDF5 cannot close a file after one, and crashes at exit."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = whole = memoryview(data).cast("B")
        try:
            while rest and not self.failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error
            return 0


def bound_memory(file: Any) -> None:
    """Keep an `h5py.File` from remembering every block that has streamed through it."""
    config = file.id.get_mdc_config()
    config.set_initial_size = True
    config.min_size = config.initial_size = config.max_size = _METADATA
    file.id.set_mdc_config(config)


@contextmanager
def create_hdf5(path: Path) -> Iterator[Any]:
    """Yield a new `h5py.File`. A write that failed raises `OSError` once the file is closed."""
    import h5py

    # From the format of HDF5 1.10 on, all metadata has checksums.
    with _ForgivingFile(path, "w+") as raw, h5py.File(raw, "w", libver=("v110", "v110")) as file:
        bound_memory(file)
        yield file
    if raw.failure:
        raise raw.failure
