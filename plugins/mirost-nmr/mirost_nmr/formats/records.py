"""The labelled records of JCAMP-DX, in which Bruker keeps its parameters too."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple


class Record(NamedTuple):
    label: str  # in capitals, without the spaces and dashes that the standard ignores
    value: str
    line: int


def records(text: str) -> Iterator[Record]:
    """Each ##LABEL= with all that follows it, less comments."""
    line = 1
    for part in re.split(r"(?m)^(?=[ \t]*##)", re.sub(r"\$\$.*", "", text)):
        label, equals, value = part.lstrip(" \t").partition("=")
        if label.startswith("##") and equals:
            yield Record(re.sub(r"[\s#/_-]", "", label).upper(), value, line)
        line += part.count("\n")


def number(text: str) -> float:
    """A label's number. Some programs write it with the decimal comma of their locale."""
    return float(text.replace(",", "."))


def measured(labels: Mapping[str, str]) -> float | None:
    """When a Bruker spectrometer took the spectrum. Other dates may be those of the export."""
    date = labels.get("$DATE", "").strip()
    return float(date) if re.fullmatch(r"[1-9]\d{8,9}", date) else None
