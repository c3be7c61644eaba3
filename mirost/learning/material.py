"""Gathering the instruments and scores of a run, and holding some out."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mirost.comparing.data_sets import labelled_inputs
from mirost.errors import MirostError, MirostWarning, RecipeError, suggest
from mirost.learning.plan import Data
from mirost.learning.synthesis.bars import invent_bars
from mirost.learning.synthesis.instruments import Instrument, load_recorded
from mirost.learning.synthesis.scenes import Material
from mirost.learning.synthesis.soundfonts import load_soundfont
from mirost.learning.synthesis.speech import load_talker
from mirost.learning.synthesis.strings import invent_strings
from mirost.learning.synthesis.takes import Take
from mirost.loaders.midi import read_midi_parts
from mirost.loaders.notes import MIDI_EXTENSIONS
from mirost.notes import Notes

_INVENTED = {"piano": 12, "guitar": 8, "bass": 8, "bars": 16}
_CLIPS_FOR_ALL_INVENTED = 200  # a smaller run could not use them all


def gather(data: Data) -> tuple[Material, Material]:
    """The material to train on, and the held-out instruments with every twentieth score."""
    folders = sorted(data.samples.glob("[!.]*/")) if data.samples else []
    names = [folder.name for folder in folders] + [font.stem for font in data.soundfonts]
    for name in data.hold_out:
        if not any(known.startswith(name) for known in names):
            raise RecipeError(
                f"There is no instrument '{name}' to hold out; {suggest(name, names)}"
            )
    scores = list(_scores(data.scores)) if data.scores else []
    instruments = [one for one in map(load_recorded, folders) if one.samples]
    if data.samples and not instruments:
        raise MirostError(f"{data.samples} has no notes named like INSTRUMENT/060_v01.ogg.")
    for font in data.soundfonts:
        instruments += load_soundfont(font)
    instruments += _invent(data)
    talkers = [load_talker(path) for path in files(data, "speech")]
    studied, held = split(instruments, scores, data.hold_out)
    return replace(studied, talkers=talkers, takes=list(_takes(data))), held


def files(data: Data, kind: str, pattern: str = "[!.]*.*") -> list[Path]:
    """The files in one of the material's folders, which may be missing."""
    return sorted((data.material / kind).rglob(pattern)) if data.material else []


def split(
    instruments: list[Instrument], scores: list[list[Notes]], hold_out: tuple[str, ...]
) -> tuple[Material, Material]:
    """Training and validation share neither an instrument nor a score."""
    held = [one for one in instruments if one.name.startswith(hold_out)]
    kept = [one for one in instruments if not one.name.startswith(hold_out)]
    studied = [score for n, score in enumerate(scores) if not held or n % 20 != 19]
    return Material(kept, studied), Material(held, scores[19::20])


def _scores(folder: Path) -> Iterator[list[Notes]]:
    paths = sorted(path for path in folder.rglob("*") if path.suffix.lower() in MIDI_EXTENSIONS)
    if not paths:
        raise MirostError(f"{folder} has no MIDI files; give a folder of scores.")
    for path in paths:
        try:
            if parts := read_midi_parts(path, pedal=True):
                yield parts
        except MirostError as error:
            warnings.warn(f"A score is left out. {error}", MirostWarning, stacklevel=2)


def _takes(data: Data) -> Iterator[Take]:
    if data.material and files(data, "singing"):
        for audio, notes in labelled_inputs(data.material / "singing").values():
            yield Take.load(audio, notes)


def _invent(data: Data) -> Iterator[Instrument]:
    rng = np.random.default_rng(data.seed)
    for family, count in _INVENTED.items():
        for number in range(count if data.clips >= _CLIPS_FOR_ALL_INVENTED else 1):
            name = f"invented/{family}{number}"
            yield invent_bars(rng, name) if family == "bars" else invent_strings(rng, family, name)
