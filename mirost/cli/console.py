"""All that the commands print. Names may hold control codes, and consoles lack letters."""

from __future__ import annotations

import io
import sys

from mirost.errors import printable


def say(line: object) -> None:
    """Print one line of progress or advice on standard error."""
    # Looked up each time: a progress bar replaces the stream, to keep lines above itself.
    print(printable(str(line)), file=sys.stderr, flush=True)


def show(text: str = "") -> None:
    """Print a result, which may have several lines and tabs, on standard output."""
    print(printable(text, keep="\n\t"), flush=True)


def can_show(text: str) -> bool:
    """Whether standard output has all of a text's letters."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "replace").decode(encoding) == text


def escape_missing_letters() -> None:
    """Have letters that the console lacks printed as escapes, where they would raise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
