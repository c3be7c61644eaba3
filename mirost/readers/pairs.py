"""Pairing the files of two folders by their stems."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path

from mirost.core.errors import MirostError, MirostWarning, RecipeError
from mirost.readers.notes import NOTE_EXTENSIONS


def files_by_stem(folder: Path, extensions: Sequence[str]) -> dict[str, Path]:
    """A tree's files by their path within it, less the extension. Earlier `extensions` win."""
    found: dict[str, Path] = {}
    paths = [path for path in folder.rglob("*") if path.suffix.lower() in extensions]
    for path in sorted(paths, key=lambda path: (extensions.index(path.suffix.lower()), path)):
        relative = path.relative_to(folder)
        if path.is_file() and not any(part.startswith(".") for part in relative.parts):
            found.setdefault(relative.with_suffix("").as_posix(), path)
    return dict(sorted(found.items()))


def pair_note_files(reference: Path, estimate: Path) -> dict[str, tuple[Path, Path]]:
    """Two files as one pair, or the pairs in two folders, by name."""
    if not reference.is_dir() and not estimate.is_dir():
        return {reference.stem: (reference, estimate)}
    for path in (reference, estimate):
        if not path.is_dir():
            raise RecipeError(f"{path} is not a folder; give two files or two folders.")
    references, estimates = (files_by_stem(path, NOTE_EXTENSIONS) for path in (reference, estimate))
    pairs = {
        name: (path, estimates[name]) for name, path in references.items() if name in estimates
    }
    if not pairs:
        raise MirostError(f"{reference} and {estimate} have no note files with the same stem.")
    if missing := [name for name in references if name not in pairs]:
        listed = ", ".join(missing[:5]) + ", ..." * (len(missing) > 5)
        message = f"The mean leaves out {len(missing)} references without an estimate: {listed}."
        warnings.warn(message, MirostWarning, stacklevel=2)
    return pairs
