"""Edits on disk: a JSON file for each recording, named by the digest of its content.

Unlike the cache's, these files are the user's work. None is ever deleted, and one that the page
has not seen, or is about to replace as a whole, is copied first.
"""

from __future__ import annotations

import itertools
import json
import os
import re
import shutil
import threading
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import platformdirs
from annotated_types import Ge, Le, MinLen
from pydantic import BaseModel, FiniteFloat, ValidationError

from mirost.errors import MirostError
from mirost.files.atomic import atomic_output
from mirost.files.text import read_text

FORMAT_VERSION = 1

_saving = threading.Lock()


class _Note(BaseModel, strict=True):
    onset: FiniteFloat
    offset: FiniteFloat
    midi: Annotated[int, Ge(0), Le(127)]
    velocity: int
    part: str | None = None
    bend: list[tuple[FiniteFloat, FiniteFloat]] | None = None


class _Beats(BaseModel, strict=True):
    time: Annotated[list[FiniteFloat], MinLen(2)]
    number: list[int]
    metre: str


class _Piece(BaseModel, strict=True):
    notes: list[_Note]
    beats: _Beats | None = None
    key: str | None = None
    pedal: list[tuple[FiniteFloat, FiniteFloat]] | None = None


class _Players(BaseModel, strict=True):
    instruments: str
    tuning: str
    capo: int


class _Edits(BaseModel, strict=True):
    imported: _Piece | None
    added: list[_Note]
    removed: list[_Note]
    beats: _Beats | None
    key: str | None
    chords: list[tuple[FiniteFloat, FiniteFloat, str]] | None = None
    players: _Players | None = None


class _Work(BaseModel, strict=True):
    version: Literal[1]
    revision: str
    settings: dict[str, str | float]
    transcription: _Piece | None
    edits: _Edits


def load_edits(digest: str) -> str | None:
    """The JSON that is stored for a recording, if there is any."""
    if not (path := _path(digest)).exists():
        return None
    _checked(text := read_text(path), str(path))
    return text


def save_edits(digest: str, data: bytes, after: Collection[str], *, keep: bool) -> str | None:
    """Store work that follows one of the revisions `after`. Says so if the old file was copied."""
    path, notice = _path(digest), None
    _checked(data, "What the page sent")
    with _saving, atomic_output(path, disposable=True) as scratch:
        scratch.write_bytes(data)
        if path.exists() and _revision(path) not in after:
            notice = f"Other edits of this recording were stored; they are kept as {_copy(path)}."
        elif path.exists() and keep:
            notice = f"Undo brings the earlier edits back; they are also kept as {_copy(path)}."
    return notice


def _path(digest: str) -> Path:
    if not re.fullmatch(r"[0-9a-f]{32}", digest):
        raise MirostError("That is not the digest of a recording.")
    usual = platformdirs.user_data_path("mirost") / "edits"
    return Path(os.environ.get("MIROST_EDITS") or usual, f"{digest}.json")


def _checked(text: str | bytes, subject: str) -> _Work:
    try:
        return _Work.model_validate_json(text)
    except ValidationError as error:
        fault = error.errors()[0]
    if fault["loc"] == ("version",) and isinstance(version := fault["input"], int):
        raise MirostError(
            f"{subject} has the format version {version}, and this mirost reads version "
            f"{FORMAT_VERSION}; upgrade mirost."
        )
    place = ".".join(map(str, fault["loc"])) or "its JSON"
    raise MirostError(f"{subject} cannot be read as edits ({place}: {fault['msg']}).")


def _revision(path: Path) -> object:
    with suppress(MirostError, ValueError, LookupError, TypeError):
        return json.loads(read_text(path))["revision"]
    return None


def _copy(path: Path) -> Path:
    names = (path.with_suffix(f".{number}.json") for number in itertools.count(1))
    shutil.copy2(path, copy := next(name for name in names if not name.exists()))
    return copy
