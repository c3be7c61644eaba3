"""Pairing two sets of files by their names, such as recordings and their labels."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Sequence
from pathlib import Path

from mirost.errors import MirostError, MirostWarning
from mirost.files.partners import find_partners


def files_by_stem(folder: Path, extensions: Sequence[str], topic: str = "") -> dict[str, Path]:
    """A tree's files by their path within it, less the extension. Earlier `extensions` win.

    A file that names the `topic` stands for its piece alone: with the topic "beats",
    song.beats.tsv hides song.tsv and song.drums.tsv.
    """
    found: dict[str, Path] = {}
    paths = [path for path in folder.rglob("*") if path.suffix.lower() in extensions]
    for path in sorted(paths, key=lambda path: (extensions.index(path.suffix.lower()), path)):
        relative = path.relative_to(folder)
        if path.is_file() and not any(part.startswith(".") for part in relative.parts):
            found.setdefault(relative.with_suffix("").as_posix(), path)
    on_topic = {name for name in found if topic and name.lower().endswith(f".{topic}")}
    pieces = {name.rpartition(".")[0] for name in on_topic}
    hidden = {name for name in found if {name, name.rpartition(".")[0]} & pieces} - on_topic
    return {name: path for name, path in sorted(found.items()) if name not in hidden}


def pair_up(
    wanted: dict[str, Path], partners: dict[str, Path], lonely: str
) -> dict[str, tuple[Path, Path]]:
    """Each wanted file that has a partner, with it. A warning calls the others the `lonely`."""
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
    if pairs:
        warn_of_unpaired(wanted, pairs, lonely)
    return pairs


def warn_of_unpaired(wanted: Collection[str], paired: Collection[str], lonely: str) -> None:
    """Name those of the wanted files that have no partner, if there are any."""
    if missing := [name for name in wanted if name not in paired]:
        listed = ", ".join(missing[:5]) + ", ..." * (len(missing) > 5)
        message = f"{lonely} are left out, {len(missing)} in all: {listed}."
        warnings.warn(message, MirostWarning, stacklevel=2)
