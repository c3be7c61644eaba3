"""Folders, on the disk or in a zip file."""

from __future__ import annotations

import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mirost import MirostError

MAX_BYTES = 64 << 20  # of a spectrum's file

_DEPTH = 4  # as in NAME/EXPERIMENT/pdata/PROCESSING


class Folder:
    """The folder `path`. If that leads into a zip file, as in a.zip/10, `zip` is the file."""

    def __init__(self, path: Path, zip: Path | None = None) -> None:
        self.path, self.zip = path, zip

    def files(self) -> list[Path]:
        """The files in it and below it, without the hidden ones that a Mac adds."""
        if self.zip:
            with self._opened() as archive:
                found = [self.zip / name for name in self._members(archive)]
            found = [file for file in found if file.is_relative_to(self.path)]
        else:
            found = list(_walk(self.path, _DEPTH))
        parts = {file: file.relative_to(self.path).parts for file in found}
        return sorted(
            f for f in found if not any(p.startswith((".", "__MACOSX")) for p in parts[f])
        )

    def read(self, file: Path) -> bytes:
        """A file's bytes. Nothing is unpacked onto the disk."""
        if self.zip is None:
            with file.open("rb") as stream:
                data = stream.read(MAX_BYTES + 1)
        else:
            with self._opened() as archive:
                members = {self.zip / name: one for name, one in self._members(archive).items()}
                if file not in members:
                    raise FileNotFoundError(file)
                with archive.open(members[file]) as member:
                    data = member.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise MirostError(f"{file} is over the limit of {MAX_BYTES >> 20} MB for a spectrum.")
        return data

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(str(self.zip)) as archive:
                yield archive
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise MirostError(
                f"{self.zip} is damaged, locked or no zip file; unpack it, or copy it again."
            ) from None

    @staticmethod
    def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
        # Old versions of Windows part folders by backslashes.
        members = (one for one in archive.infolist() if not one.is_dir())
        return {one.filename.replace("\\", "/").lstrip("/"): one for one in members}


def _walk(folder: Path, depth: int) -> Iterator[Path]:
    for entry in os.scandir(folder):
        if not entry.is_dir():
            yield folder / entry.name
        elif depth:
            yield from _walk(folder / entry.name, depth - 1)
