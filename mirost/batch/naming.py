"""Finding the inputs in folders, and giving each an output of its own."""

from __future__ import annotations

import itertools
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePath

from mirost.batch.inputs import InputTest
from mirost.readers.audio.files import is_recording

_SONIFIED = ".notes.wav"  # what --sonify wrote on an earlier run

OnError = Callable[[Path, OSError], None]  # told of each folder that cannot be listed


def name_outputs(
    inputs: Sequence[Path],
    folder: Path | None,
    suffix: str,
    on_error: OnError,
    is_input: InputTest = is_recording,
) -> dict[Path, Path]:
    """Each input's output, in `folder` or else beside it.

    An output has its input's stem. Those that would clash keep the input's extension too, then the
    folders that tell them apart, and as a last resort get a number.
    """
    places = find_inputs(inputs, folder, on_error, is_input)
    targets = {source: place / (source.stem + suffix) for source, place in places.items()}
    keys = _Keys()
    taken = Counter(map(keys, places))  # no output may be an input, either

    def clashing() -> list[Path]:
        counts = taken + Counter(map(keys, targets.values()))
        return [source for source, target in targets.items() if counts[keys(target)] > 1]

    namesakes = Counter((keys(targets[source]), source.name) for source in targets)
    for source in clashing():
        if namesakes[keys(targets[source]), source.name] == 1:
            targets[source] = places[source] / (source.name + suffix)
    if folder is not None and (sources := clashing()):
        homes = _tell_apart([Path(os.path.abspath(source.parent)) for source in sources])
        for source, home in zip(sources, homes, strict=True):
            targets[source] = folder / home / targets[source].name
    sources = sorted(clashing())
    taken.update(map(keys, targets.values()))
    for source in sources:
        first, number = targets[source], 0
        while keys(targets[source]) in taken:
            targets[source] = first.with_stem(f"{first.stem} ({(number := number + 1)})")
        taken[keys(targets[source])] = 1
    return targets


def _tell_apart(folders: Sequence[PurePath]) -> list[PurePath]:
    """Each folder without the start that all share. A drive becomes a folder of its name."""
    names = [(re.sub(r"\W+", " ", one.anchor).strip(), *one.parts[1:]) for one in folders]
    levels = enumerate(itertools.zip_longest(*names))
    shared = next((depth for depth, level in levels if len(set(level)) > 1), len(names[0]))
    return [PurePath(*parts[shared:]) for parts in names]


class _Keys:
    """Equal for paths that some file system takes for the same: case and accents may not count."""

    def __init__(self) -> None:
        self._folders: dict[str, str] = {}

    def __call__(self, path: Path) -> str:
        folder, name = os.path.split(path)
        if folder not in self._folders:
            self._folders[folder] = os.path.realpath(folder)
        return unicodedata.normalize("NFC", os.path.join(self._folders[folder], name)).casefold()


def find_inputs(
    inputs: Sequence[Path], folder: Path | None, on_error: OnError, is_input: InputTest
) -> dict[Path, Path]:
    """Each input, once, with the folder that its output goes to."""
    trees = {os.path.realpath(path) for path in inputs if os.path.isdir(path)}
    found: dict[str, tuple[Path, Path]] = {}
    for given in inputs:
        tree = os.path.isdir(given)
        top = Path(os.path.basename(os.path.abspath(given)) if len(trees) > 1 else "")
        for source in filter(is_input, _walk(given, on_error)) if tree else [given]:
            within = top / source.parent.relative_to(given) if tree else Path()
            place = source.parent if folder is None else folder / within
            found.setdefault(os.path.abspath(source), (source, place))
    return dict(found.values())


def _walk(folder: Path, on_error: OnError, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """A tree's files, without hidden ones. Links are followed unless they lead back up."""
    real = folder.resolve()
    if any(parent.is_relative_to(real) for parent in above):
        return
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        on_error(folder, error)
        return
    for path in paths:
        if path.name.startswith(".") or path.name.lower().endswith(_SONIFIED):
            continue
        if os.path.isdir(path):
            yield from _walk(path, on_error, (*above, real))
        else:
            yield path
