"""Templates from recordings of single notes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from mirost.core.data import Spectra, Templates
from mirost.core.options import checked_options
from mirost.core.resampling import resample
from mirost.dictionaries.keyboard import Keyboard, Tuning
from mirost.errors import MirostError, RecipeError
from mirost.notes import Midi, note_number


@checked_options
class Recordings(Keyboard):
    """Notes as the mean spectra of recordings, each of one note. Each template sums to 1.

    A file's name gives its note: as a name (piano_F#3.wav), as a MIDI number at its start
    (054_loud.ogg), or as MAPS does (MAPS_ISOL_NO_F_S0_M54_AkPnBcht.wav). Takes of one note are
    averaged. A note without a recording gets the nearest one, stretched to its pitch.

    Options:
        files: The recordings, or folders of them. `--library` sets them.
        lowest: The lowest note, as a MIDI number.
        highest: The highest note.
        tuning: The frequency of A4, MIDI 69, in Hz. It places the notes and moves no spectrum.
    """

    def __init__(
        self, *, files: list[Path], lowest: Midi = 21, highest: Midi = 108, tuning: Tuning = 440.0
    ) -> None:
        super().__init__(lowest=lowest, highest=highest, tuning=tuning)
        self.files, self.notes = files, range(lowest, highest + 1)

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        self.fundamentals(like.unit)
        takes = self._takes()
        nearest = [min(takes, key=lambda have: (abs(have - midi), have)) for midi in self.notes]
        spectra = {midi: sum(_shares(path, read) for path in takes[midi]) for midi in set(nearest)}
        columns = [
            resample(like.axis * 2 ** ((midi - have) / 12), np.asarray(spectra[have]), like.axis)
            for midi, have in zip(self.notes, nearest, strict=True)
        ]
        return self.templates(np.column_stack(columns), like)

    def _takes(self) -> dict[int, list[Path]]:
        takes = defaultdict(list)
        for path in self.files:
            for file in _files_in(path) if path.is_dir() else [path]:
                takes[_note_of(file)].append(file)
        if not takes:
            raise RecipeError("The dictionary 'recordings' has no files; give them with --library.")
        return takes


def _files_in(folder: Path) -> list[Path]:
    """A folder's files, less the hidden ones and the labels that sample sets keep beside them."""
    labels = (".txt", ".tsv", ".csv", ".mid", ".md", ".json", ".sfz", "")
    files = sorted(path for path in folder.iterdir() if path.is_file())
    return [path for path in files if path.name[0] != "." and path.suffix.lower() not in labels]


def _note_of(path: Path) -> int:
    names = re.findall(r"(?<![A-Za-z0-9])[A-Ga-g][#b]?\d(?!\d)", path.stem)
    numbers = re.findall(r"_M(\d+)_", path.stem) or re.findall(r"^\d+", path.stem)
    found = {note_number(name) for name in names} or set(map(int, numbers))
    if len(found) != 1 or (midi := found.pop()) is None or midi > 127:
        raise MirostError(f"The name of {path} does not give one note; call it C4.wav or 60.wav.")
    return midi


def _shares(path: Path, read: Callable[[Path], Spectra]) -> np.ndarray:
    spectrum = read(path).values.sum(axis=1, dtype=float)
    if not spectrum.any():
        raise MirostError(f"{path} is silent; leave it out of the dictionary.")
    return spectrum / spectrum.sum()
