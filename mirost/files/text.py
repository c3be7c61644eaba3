"""Text files, in whichever encoding an editor or a spreadsheet saved them."""

from __future__ import annotations

import codecs
import re
import warnings
from pathlib import Path

from mirost.errors import MirostError, MirostWarning

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)


def cannot_read(path: Path, error: OSError) -> MirostError:
    """The sentence for a file that the system would not open."""
    return MirostError(f"Cannot read {path}: {error.strerror}; check the path.")


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, unless it has more than `limit` bytes."""
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise cannot_read(path, error) from None
    if too_large or len(data) > limit:
        raise MirostError(f"{path} is over the limit of {limit >> 20} MB for a file of its kind.")
    return data


def read_text(path: Path, limit: int = 256 << 20) -> str:
    """A file's text, with line ends as ``\\n``. Stray bytes are read as Windows-1252."""
    data = read_bytes(path, limit)
    try:
        text, foreign = data.decode(_encoding(data)), False
    except UnicodeDecodeError:
        escaped = data.decode("utf-8", errors="surrogateescape")
        # Western languages seldom have so many letters beyond ASCII in a row.
        text, foreign = escaped.translate(_WESTERN), bool(re.search(rb"[\x80-\xff]{4}", data))
    if "\0" in text:
        raise MirostError(f"{path} is not a text file; save it as plain text or CSV.")
    if foreign:
        message = f"{path} is not in UTF-8, so its words may be garbled; save it as UTF-8."
        warnings.warn(message, MirostWarning, stacklevel=2)
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    # Text that was copied from a web page may come with the fence of its code block.
    return _FENCE.sub("", text) if text.lstrip().startswith("```") else text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"
