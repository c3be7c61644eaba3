"""Pairing the files of two folders, or recordings with their labels."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path

from mirost.errors import MirostError, MirostWarning, RecipeError
from mirost.files.partners import find_partners
from mirost.loaders.notes import NOTE_EXTENSIONS
from mirost.readers.audio.files import is_recording


def files_by_stem(folder: Path, extensions: Sequence[str]) -> dict[str, Path]:
    """A tree's files by their path within it, less the extension. Earlier `extensions` win."""
    found: dict[str, Path] = {}
    paths = [path for path in folder.rglob("*") if path.suffix.lower() in extensions]
    for path in sorted(paths, key=lambda path: (extensions.index(path.suffix.lower()), path)):
        relative = path.relative_to(folder)
        if path.is_file() and not any(part.startswith(".") for part in relative.parts):
            found.setdefault(relative.with_suffix("").as_posix(), path)
    return dict(sorted(found.items()))


def pair_files(
    reference: Path, estimate: Path, extensions: tuple[Sequence[str], Sequence[str]]
) -> dict[str, tuple[Path, Path]]:
    """Two files as one pair, or the pairs in two folders, by name. Each side has `extensions`."""
    if not reference.is_dir() and not estimate.is_dir():
        return {reference.stem: (reference, estimate)}
    for path in (reference, estimate):
        if not path.is_dir():
            raise RecipeError(f"{path} is not a folder; give two files or two folders.")
    references, estimates = map(files_by_stem, (reference, estimate), extensions)
    if not (pairs := _pairs(references, estimates, "References without an estimate")):
        raise MirostError(
            f"{reference} and {estimate} have no files with the same stem; an estimate ends in one "
            f"of {', '.join(extensions[1])}."
        )
    return pairs


def labelled_recordings(folder: Path) -> dict[str, tuple[Path, Path]]:
    """A tree's recordings by name, each with its notes."""
    if not folder.is_dir():
        raise MirostError(f"{folder} is not a folder; give one with recordings and their notes.")
    extensions = sorted({path.suffix.lower() for path in folder.rglob("*") if is_recording(path)})
    recordings, labels = (files_by_stem(folder, kind) for kind in (extensions, NOTE_EXTENSIONS))
    if not (pairs := _pairs(recordings, labels, "Recordings without notes")):
        raise MirostError(
            f"{folder} has no recording with notes beside it, such as song.wav and song.tsv, or "
            "in a sibling folder, such as audio/song.wav and labels/song.tsv."
        )
    return pairs


def _pairs(
    wanted: dict[str, Path], partners: dict[str, Path], lonely: str
) -> dict[str, tuple[Path, Path]]:
    found, doubtful = find_partners(wanted, partners)
    pairs = {name: (wanted[name], partners[partner]) for name, partner in found.items()}
    if unpaired := [name for name in doubtful if name not in pairs]:
        files = " or ".join(str(partners[one]) for one in doubtful[unpaired[0]][:3])
        doubt = f"It is not clear whether {wanted[unpaired[0]]} belongs with {files}"
        if not pairs:
            raise MirostError(f"{doubt}; keep one file of each kind for each piece.")
        warnings.warn(f"{doubt}; keep one file of each kind.", MirostWarning, stacklevel=2)
    if twice := [name for name in doubtful if name in pairs]:
        taken, other = (partners[one] for one in doubtful[twice[0]][:2])
        message = f"{taken} is taken, and not {other}; move it away if that is wrong."
        warnings.warn(message, MirostWarning, stacklevel=2)
    if pairs and (missing := [name for name in wanted if name not in pairs]):
        listed = ", ".join(missing[:5]) + ", ..." * (len(missing) > 5)
        message = f"{lonely} are left out, {len(missing)} in all: {listed}."
        warnings.warn(message, MirostWarning, stacklevel=2)
    return pairs
