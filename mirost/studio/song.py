"""A recording in the studio, with what was worked out about it kept in memory."""

from __future__ import annotations

import shutil
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mirost.core.data import Activations, Signal, Spectra, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.readers.audio import Audio, open_recording
from mirost.sound.files import sound_output

MAX_MINUTES = 20

_PATIENCE = 10  # seconds spent on a recipe that nobody has asked for
_PLAYED_RATE = 48_000  # the most that the page is sent


class Analysis(NamedTuple):
    pipeline: Pipeline
    spectra: Spectra
    activations: Activations
    signal: Signal

    def notes(self, recipe: Recipe) -> Notes:
        """The notes under a recipe that differs only in its decoder and its refiners."""
        known: dict[str, Any] = {"spectra": self.spectra, "activations": self.activations}
        return self.pipeline.changed(recipe).run(self.signal, **known, expect=Notes)

    def refined(self, notes: Notes, refiners: Sequence[Any], *, heard: bool = True) -> Notes:
        """Any notes after these refiners alone, with the options that the recipe has for them.

        Unless `heard`, they count as a file's notes, of which none is taken for an error.
        """
        recipe = self.pipeline.recipe
        names = {one.name for one in Recipe(recipe.registry).with_refiners(refiners).refiners}
        # A recipe's metre or key must not overrule those that the user sees.
        names -= {name for name in ("beats", "key") if getattr(notes, name) is not None}
        own = tuple(refiner for refiner in recipe.refiners if refiner.name in names)
        pipeline = self.pipeline.changed(replace(recipe, refiners=own).with_refiners(refiners))
        known: dict[str, Any] = {"spectra": self.spectra, "activations": self.activations}
        with pipeline.context(self.signal, **known) as context:
            return pipeline.refiners(notes, context if heard else replace(context, signal=None))


class Song:
    """The file at `path`, in a folder that is the song's own."""

    def __init__(self, path: Path) -> None:
        self.folder, self.duration = path.parent, 0.0
        try:
            self.recording = replace(open_recording(path), name="The file")
        except MirostError as error:
            raise MirostError(str(error).replace(str(path), "The file")) from None
        check_length(self.recording.duration or 0)
        self._samples: dict[int, list[np.ndarray]] = {}
        self._spectra: dict[str, Spectra] = {}
        self._analyses: dict[str, Analysis] = {}
        self._wanted: str | None = None
        self._analysing: dict[str, threading.Lock] = {}
        self._writing = threading.Lock()

    def analysis(self, name: str, recipe: Recipe) -> Analysis:
        """Everything up to the decoder. Asking for another recipe stops one that is under way."""
        self._wanted = name
        return self._analyse(name, recipe, None, lambda: self._wanted == name)

    def finished(self, name: str) -> Analysis | None:
        """The analysis if it is there already. Asking stops no other."""
        return self._analyses.get(name)

    def prepare(self, recipes: Mapping[str, Recipe], worthwhile: Callable[[], bool]) -> None:
        """Work out the recipes on one core before they are asked for, but for the slow ones."""

        def wanted() -> bool:
            return self._wanted == name or (worthwhile() and time.monotonic() < deadline)

        for name, recipe in recipes.items():
            deadline = time.monotonic() + _PATIENCE
            with suppress(Exception):  # it will fail again, and be shown, if it is asked for
                self._analyse(name, recipe, 1, wanted)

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

    def _analyse(
        self, name: str, recipe: Recipe, jobs: int | None, wanted: Callable[[], bool]
    ) -> Analysis:
        def check() -> None:
            if self._wanted is None or not wanted():
                raise MirostError("Another recipe or recording was chosen meanwhile.")

        with self._analysing.setdefault(name, threading.Lock()):
            if name not in self._analyses:
                check()
                pipeline, blocks = Pipeline(recipe, jobs=jobs), []
                frontend = repr((recipe.choices["frontend"].name, recipe.options("frontend")))
                if frontend not in self._spectra:
                    self._spectra[frontend] = join(pipeline.spectra(Signal(self._read)))
                for block in pipeline.activations(self._spectra[frontend]):
                    check()
                    blocks.append(block)
                self._analyses[name] = Analysis(
                    pipeline, self._spectra[frontend], join(blocks), Signal(self._read)
                )
            return self._analyses[name]

    def _read(self, rate: int) -> Iterator[np.ndarray]:
        if rate in self._samples:
            yield from self._samples[rate]
            return
        pieces, samples = [], 0
        for piece in Audio().signal(self.recording).read(rate):
            samples += len(piece)
            check_length(samples / rate)  # a header can claim any length
            pieces.append(piece)
            yield piece
        if not samples:
            raise MirostError("The file holds no sound; choose another.")
        self._samples[rate], self.duration = pieces, samples / rate


def check_length(seconds: float) -> None:
    if seconds > 60 * MAX_MINUTES:
        raise MirostError(
            f"The recording is over the studio's limit of {MAX_MINUTES} minutes; cut it, or use "
            "'mirost transcribe'."
        )
