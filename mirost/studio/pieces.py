"""Notes to and from the page. They travel as mirost's JSON, through its own reader and writer."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mirost.core.loading import Loaders
from mirost.errors import MirostError, RecipeError
from mirost.loaders.notes import Json as JsonLoader
from mirost.notes import Notes
from mirost.writers.documents import Json

# The page's own mark, and a score's columns, which an edit of a note or a beat would belie.
_LEFT_OUT = ("edited", "position", "value", "staff", "voice", "spelling")


def read_piece(data: bytes) -> Notes:
    """The notes that the page sent."""
    return _read(JsonLoader(), data, ".json")


def import_piece(loaders: Loaders, data: bytes, extension: str) -> Notes:
    """The notes in the bytes of a file."""
    if extension not in (known := loaders.extensions(Notes)):
        raise RecipeError(f"That is no file of notes; use one of {', '.join(known)}.")
    return _read(lambda path: loaders.load(path, Notes), data, extension)


def _read(load: Callable[[Path], Notes], data: bytes, extension: str) -> Notes:
    with _scratch(extension) as path:
        path.write_bytes(data)
        return load(path).replace(**dict.fromkeys(_LEFT_OUT))


def piece_json(notes: Notes) -> bytes:
    """The notes as the page takes them."""
    return written(Json(), notes.replace(**dict.fromkeys(_LEFT_OUT)), ".json")


def written(writer: Callable[[Notes, Path], None], notes: Notes, extension: str) -> bytes:
    """The bytes of the file that a writer makes."""
    with _scratch(extension) as path:
        writer(notes, path)
        return path.read_bytes()


def unnamed(message: str) -> str:
    """A message without the folders of scratch files, which would mean nothing to the user."""
    folder = re.escape(str(Path(tempfile.gettempdir(), "mirost-notes-")))
    return re.sub(rf"{folder}\w+[\\/]", "", message)


@contextmanager
def _scratch(extension: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="mirost-notes-") as folder:
        path = Path(folder, f"notes{extension}")
        try:
            yield path
        except MirostError as error:
            raise MirostError(unnamed(str(error))) from None
