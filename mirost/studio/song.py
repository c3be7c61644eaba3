"""A recording in the studio, with what was worked out about it kept in memory."""

from __future__ import annotations

import shutil
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mirost.core.data import Activations, Signal, Spectra, join
from mirost.core.errors import MirostError
from mirost.core.pipeline import BLOCK, Pipeline
from mirost.core.recipe import Recipe
from mirost.notes import Notes
from mirost.readers.audio import Audio, open_recording
from mirost.sound.files import sound_output

MAX_MINUTES = 20

_KEPT = 3  # analyses, each of about 5 MB a minute
_PLAYED_RATE = 48_000  # the most that the page is sent


class Analysis(NamedTuple):
    pipeline: Pipeline
    spectra: Spectra
    activations: Activations

    def notes(self, recipe: Recipe) -> Notes:
        """The notes under a recipe that differs only in its decoder."""
        starts = range(0, len(self.activations), BLOCK)
        return recipe.build("decoder")(self.activations[n : n + BLOCK] for n in starts)


class Song:
    """The file at `path`, in a folder that is the song's own."""

    def __init__(self, path: Path) -> None:
        self.folder, self.duration = path.parent, 0.0
        try:
            self.recording = replace(open_recording(path), name="The file")
        except MirostError as error:
            raise MirostError(str(error).replace(str(path), "The file")) from None
        _check_length(self.recording.duration or 0)
        self._samples: dict[int, list[np.ndarray]] = {}
        self._analyses: dict[str, Analysis] = {}
        self._wanted: str | None = None
        self._analysing, self._writing = threading.Lock(), threading.Lock()

    def analysis(self, name: str, recipe: Recipe) -> Analysis:
        """Everything up to the decoder. Asking for another recipe stops one that is under way."""
        self._wanted = name
        if known := self._analyses.get(name):
            return known
        with self._analysing:
            if name not in self._analyses:
                analysis = self._analyse(name, Pipeline(recipe))
                self._analyses = {**dict(list(self._analyses.items())[1 - _KEPT :]), name: analysis}
            return self._analyses[name]

    def playable(self) -> Path:
        """A WAV file that any browser can decode, with the very timing that was transcribed."""
        path, recording = self.folder / "playable.wav", self.recording
        with self._writing:
            if not path.exists():
                if recording.channels <= 2 and 8000 <= recording.rate <= _PLAYED_RATE:
                    rate, channels, pieces = recording.rate, recording.channels, recording.read()
                else:
                    rate, channels = _PLAYED_RATE, 1
                    pieces = Audio().signal(recording).read(_PLAYED_RATE)
                with sound_output(path, rate, channels, self.duration) as append:
                    for piece in pieces:
                        append(piece)
        return path

    def close(self) -> None:
        """Stop any analysis, and delete the files."""
        self._wanted = None
        shutil.rmtree(self.folder, ignore_errors=True)

    def _analyse(self, name: str, pipeline: Pipeline) -> Analysis:
        spectra, blocks = join(pipeline.spectra(Signal(self._read))), []
        for block in pipeline.activations(spectra):
            if self._wanted != name:
                raise MirostError("Another recipe was chosen meanwhile.")
            blocks.append(block)
        return Analysis(pipeline, spectra, join(blocks))

    def _read(self, rate: int) -> Iterator[np.ndarray]:
        if rate in self._samples:
            yield from self._samples[rate]
            return
        pieces, samples = [], 0
        for piece in Audio().signal(self.recording).read(rate):
            samples += len(piece)
            _check_length(samples / rate)  # a header can claim any length
            pieces.append(piece)
            yield piece
        if not samples:
            raise MirostError("The file holds no sound; choose another.")
        self._samples, self.duration = {rate: pieces}, samples / rate


def _check_length(seconds: float) -> None:
    if seconds > 60 * MAX_MINUTES:
        raise MirostError(
            f"The recording is over the studio's limit of {MAX_MINUTES} minutes; cut it, or use "
            "'mirost transcribe'."
        )
