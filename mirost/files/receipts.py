"""Telling the files that mirost wrote, and nobody has changed, from all others.

A receipt is a digest of a file's name, purpose and content. It goes in an extended attribute, which
follows the file to other folders and machines, or else in a table among the user's application
data. So nothing is left beside the file, and a lost receipt costs only a needless backup.
"""

from __future__ import annotations

import os
import stat
import sys
from contextlib import closing, suppress
from pathlib import Path

import platformdirs
import xxhash

_ATTRIBUTE = "user.mirost.receipt"


def issue_receipt(scratch: Path, path: Path, purpose: str) -> None:
    """Note that the file `scratch` is mirost's, and about to become `path`."""
    receipt = _receipt(scratch, purpose)
    if sys.platform == "linux":
        with suppress(OSError):
            return os.setxattr(scratch, _ATTRIBUTE, receipt)
    _query("INSERT OR REPLACE INTO receipts VALUES (?, ?)", _key(path), receipt)


def is_untouched(path: Path, purpose: str = "") -> bool:
    """Whether mirost wrote the file as it is now. Making it read-only counts as a change."""
    try:
        mode = path.lstat().st_mode
        return bool(stat.S_ISREG(mode) and mode & stat.S_IWUSR) and (
            (receipt := _stored(path)) is not None and receipt == _receipt(path, purpose)
        )
    except OSError:
        return False


def digest(path: Path) -> str:
    """A digest of a file's content."""
    state = xxhash.xxh3_128()
    with path.open("rb") as file:
        while data := file.read(1 << 20):
            state.update(data)
    return state.hexdigest()


def _receipt(path: Path, purpose: str) -> bytes:
    # With the name, since whoever gives an output another name means to keep it.
    return xxhash.xxh3_128_digest(os.fsencode(f"{digest(path)} {purpose}/{path.name.casefold()}"))


def _stored(path: Path) -> bytes | None:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(path, _ATTRIBUTE)
    return _query("SELECT receipt FROM receipts WHERE path = ?", _key(path))


def _key(path: Path) -> bytes:
    place = os.path.join(os.path.realpath(path.parent), path.name)
    return xxhash.xxh3_128_digest(os.fsencode(os.path.normcase(place)))


def _query(statement: str, *values: bytes) -> bytes | None:
    """The first value that a statement finds. A table that cannot be used is as good as empty."""
    try:
        import sqlite3
    except ImportError:  # some builds of Python lack it
        return None
    with suppress(OSError, sqlite3.Error):
        folder = platformdirs.user_state_path("mirost", ensure_exists=True)
        with closing(sqlite3.connect(folder / "receipts.db", isolation_level=None)) as table:
            table.execute("PRAGMA synchronous = OFF")
            table.execute("CREATE TABLE IF NOT EXISTS receipts (path PRIMARY KEY, receipt)")
            return next((row[0] for row in table.execute(statement, values)), None)
    return None
