"""What each output was made from, so that a batch need not make it again."""

from __future__ import annotations

import importlib.metadata
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import xxhash

from mirost import __version__
from mirost.core.recipe import Recipe
from mirost.files.atomic import cannot_write

FORMAT_VERSION = 1
FILE_NAME = ".mirost.ledger"
UNSURE = ""  # the stamp of an output that is mirost's, but may not be the one last recorded

_SAMPLE = 1 << 16  # bytes


class Ledger:
    """A hidden file in each folder of outputs, with a line of JSON for each change.

    Lines are only ever appended, and the last one for a name counts. A line that a crash has torn
    is passed over, which at worst has an output made again.
    """

    def __init__(self) -> None:
        self._folders: dict[Path, dict[str, str]] = {}

    def stamp(self, output: Path) -> str | None:
        """What was last recorded for an output before this run, if anything."""
        if output.parent not in self._folders:
            self._folders[output.parent] = _read(output.with_name(FILE_NAME))
        return self._folders[output.parent].get(output.name)

    def record(self, output: Path, stamp: str) -> None:
        """Note what an output is made from."""
        line = json.dumps({"version": FORMAT_VERSION, "output": output.name, "stamp": stamp})
        try:
            output.parent.mkdir(parents=True, exist_ok=True)
            with output.with_name(FILE_NAME).open("a", encoding="ascii") as file:
                file.write(f"\n{line}")
        except OSError as error:
            raise cannot_write(output, error) from error


def method_stamp(recipe: Recipe, plugins: Iterable[Path]) -> str:
    """A digest of everything but the input that an output depends on."""
    entries = importlib.metadata.entry_points(group="mirost")
    installed = sorted((entry.name, entry.dist.version) for entry in entries if entry.dist)
    digest = xxhash.xxh3_128(ascii((__version__, installed, recipe.to_yaml())).encode())
    for path in (*plugins, *recipe.files()):
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            with suppress(OSError):  # the stage that needs it will say so
                digest.update(file.read_bytes())
    return digest.hexdigest()


def output_stamp(source: Path, method: str) -> str:
    """A digest of an input and a method. Reading only a sample keeps archives quick."""
    status = source.stat()
    digest = xxhash.xxh3_128(
        ascii((method, source.name, status.st_size, status.st_mtime_ns)).encode()
    )
    if source.is_file():
        with source.open("rb") as file:
            file.seek(max(status.st_size - _SAMPLE, 0) // 2)
            digest.update(file.read(_SAMPLE))
    return digest.hexdigest()


def _read(path: Path) -> dict[str, str]:
    stamps = {}
    with suppress(OSError), path.open("rb") as file:
        for line in file:
            with suppress(ValueError, KeyError, TypeError):
                if (entry := json.loads(line))["version"] == FORMAT_VERSION:
                    stamps[entry["output"]] = entry["stamp"]
    return stamps
