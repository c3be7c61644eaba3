"""Everything that decides what a training run produces."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Data:
    """What examples are made from. Sources whose names start with a `hold_out` only validate."""

    clips: int
    seed: int = 0
    live: bool = False
    scores: Path | None = None
    samples: Path | None = None
    soundfonts: tuple[Path, ...] = ()
    hold_out: tuple[str, ...] = ()
    material: Path | None = None  # docs/training.md lists its folders


def digest(*settings: object) -> str:
    """A name for files made under these settings, so that a changed run never resumes from them."""
    return hashlib.sha256(repr(settings).encode(errors="replace")).hexdigest()[:10]
