"""Everything that decides what a training run produces."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mirost.frontends.pitch import Pitch
from mirost.learning.ear import Ear


@dataclass(frozen=True)
class Data:
    """What examples are made from. Sources whose names start with a `hold_out` only validate."""

    clips: int
    seed: int = 0
    scores: Path | None = None
    samples: Path | None = None
    soundfonts: tuple[Path, ...] = ()
    hold_out: tuple[str, ...] = ()
    material: Path | None = None  # docs/training.md lists its folders


@dataclass(frozen=True)
class Run:
    """All that lessons are made from. `work` is for their files; `recordings` come with notes."""

    data: Data
    work: Path
    ear: Ear = field(default_factory=lambda: Ear(Pitch()))
    recordings: Sequence[tuple[Path, Path]] = ()
    report: Callable[[str], None] = lambda line: None


def digest(*settings: object) -> str:
    """A name for files made under these settings, so that a changed run never resumes from them."""
    return hashlib.sha256(repr(settings).encode(errors="replace")).hexdigest()[:10]
