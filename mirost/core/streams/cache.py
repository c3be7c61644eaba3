"""Spectra on disk, so that trying another cost or unmixer does not decode the input again."""

from __future__ import annotations

import itertools
import json
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
import xxhash

from mirost.core.data import Spectra
from mirost.errors import MirostWarning, RecipeError
from mirost.files.hdf5 import bound_memory, create_hdf5

FORMAT_VERSION = 1
DEFAULT_MEGABYTES = 2000
_ABANDONED_AFTER = 600  # seconds without a write, after which an unfinished entry is swept away


class Cache:
    """One HDF5 file for each key, with a group and a checksum for each block.

    An entry appears by an atomic rename and never changes, so processes need no locks.
    """

    def __init__(self) -> None:
        self.folder = platformdirs.user_cache_path("mirost")
        megabytes = os.environ.get("MIROST_CACHE_MB") or str(DEFAULT_MEGABYTES)
        if not megabytes.isdecimal():
            raise RecipeError(f"MIROST_CACHE_MB cannot be {megabytes!r}; give a whole number.")
        self.limit = int(megabytes) * 10**6
        self._writable = self.limit > 0

    def through(
        self, key: Callable[[], str], compute: Callable[[], Iterator[Spectra]], samples: float = 0
    ) -> Iterator[Spectra]:
        """The blocks stored under `key()`, or else those of `compute()`, stored as they pass.

        They are not kept if the key has changed by the end, as when a file was still being written.
        Nor are they written at all if about so many `samples` of them would pass the cache's limit.
        """
        first = key()
        digest = xxhash.xxh3_128_hexdigest(ascii((FORMAT_VERSION, first)).encode())
        path = self.folder / f"{digest}.h5"
        served = 0
        try:
            os.stat(path)
            with suppress(OSError):
                os.utime(path)  # the entries used last are evicted last
            for block in _read(path):
                yield block
                served += 1
            return
        except Exception:  # missing or damaged, and HDF5 has many ways to say so
            pass
        stored = self._store(path, compute(), samples, keep=lambda: key() == first)
        yield from itertools.islice(stored, served, None)

    def entries(self) -> dict[Path, os.stat_result]:
        """The entries, finished or not, from the least recently used."""
        found = {}
        for path in itertools.chain(self.folder.glob("*.h5"), self.folder.glob("*.part")):
            with suppress(OSError):  # another process has just removed it
                found[path] = path.stat()
        return dict(sorted(found.items(), key=lambda item: item[1].st_mtime))

    def clear(self) -> None:
        """Remove every entry."""
        for path in self.entries():
            path.unlink(missing_ok=True)

    def _store(
        self, path: Path, blocks: Iterator[Spectra], samples: float, keep: Callable[[], bool]
    ) -> Iterator[Spectra]:
        part = path.with_suffix(f".{os.urandom(16).hex()}.part")
        file, size = None, 0
        with ExitStack() as cleanup:
            cleanup.callback(self._attempt, lambda: part.unlink(missing_ok=True))
            opened = ExitStack()
            cleanup.callback(self._attempt, opened.close)
            for number, block in enumerate(blocks):
                yield block
                if number == 0 and _size(block) * samples > self.limit * len(block):
                    yield from blocks
                    return
                if file is None and self._writable:
                    self._attempt(lambda: self.folder.mkdir(parents=True, exist_ok=True))
                    file = self._attempt(lambda: opened.enter_context(create_hdf5(part)))
                if file is not None and size <= self.limit:
                    size += _write(file, number, block)
            self._attempt(opened.close)
            if self._writable and size <= self.limit and keep():
                self._attempt(lambda: self._publish(part, path))

    def _publish(self, part: Path, path: Path) -> None:
        # The cache may have been cleared meanwhile. On Windows, an entry that is being read stays.
        with suppress(FileNotFoundError, PermissionError):
            os.replace(part, path)
        entries = self.entries()
        total = sum(entry.st_size for entry in entries.values())
        for file, entry in entries.items():
            abandoned = time.time() - entry.st_mtime > _ABANDONED_AFTER
            if abandoned if file.suffix == ".part" else total > self.limit:
                with suppress(PermissionError):
                    file.unlink(missing_ok=True)
                    total -= entry.st_size

    def _attempt(self, action: Callable[[], Any]) -> Any:
        """Do something to the disk. The first failure warns, and ends all further storing."""
        try:
            return action()
        except OSError as error:
            if self._writable:
                message = f"The cache in {self.folder} cannot be written ({error.strerror})."
                warnings.warn(message, MirostWarning, stacklevel=2)
            self._writable = False


def _arrays(block: Spectra) -> dict[str, np.ndarray]:
    # Transposed, because front-ends make one frame after another: then nothing is copied.
    named = {"values": block.values, **{f"layer {k}": v for k, v in block.layers.items()}}
    return {"axis": block.axis} | {name: np.ascontiguousarray(v.T) for name, v in named.items()}


def _checksum(arrays: dict[str, np.ndarray]) -> int:
    digest = xxhash.xxh3_64()
    for name in sorted(arrays):
        digest.update(name.encode())
        digest.update(np.ascontiguousarray(arrays[name]).data)
    return digest.intdigest()


def _write(file: Any, number: int, block: Spectra) -> int:
    if number == 0:
        # Fixed-length text: HDF5 keeps variable-length text where it has no checksum.
        file.attrs.update(version=FORMAT_VERSION, unit=np.bytes_(json.dumps(block.unit)))
    group, arrays = file.create_group(str(number)), _arrays(block)
    group.update(arrays)
    group.attrs["checksum"] = np.uint64(_checksum(arrays))
    return _size(block)


def _size(block: Spectra) -> int:
    return sum(array.nbytes for array in (block.axis, block.values, *block.layers.values()))


def _read(path: Path) -> Iterator[Spectra]:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        bound_memory(file)
        unit = json.loads(file.attrs["unit"])
        for number in range(len(file)):
            group = file[str(number)]
            arrays = {name: dataset[()] for name, dataset in group.items()}
            if _checksum(arrays) != int(group.attrs["checksum"]):
                raise OSError(f"block {number} of {path} is damaged")
            values, axis = arrays.pop("values").T, arrays.pop("axis")
            layers = {name.removeprefix("layer "): array.T for name, array in arrays.items()}
            yield Spectra(values, axis, unit, layers=layers)
