"""A recipe's stages, run one frame at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mirost.core.data import Signal
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.decoders.assembly import velocity
from mirost.errors import RecipeError
from mirost.live.resampling import resample_promptly
from mirost.notes import Notes
from mirost.readers.audio.recording import check_format, is_audible

_ASSUMED = 1.0  # seconds: the length that refiners are told of a note that has only just begun
_FORGETTING = 0.99  # the loudest note so far counts for this much after each new one


class Event(NamedTuple):
    """A note starts at `time`, in seconds, or ends there if its velocity is 0."""

    time: float
    midi: int
    velocity: int


class Listener:
    """Turns one stream of sound into events. `heard` is how many seconds have come in."""

    def __init__(self, recipe: Recipe) -> None:
        self._pipeline = Pipeline(recipe, jobs=1, block=1)
        self._decoder = self._pipeline.stage("decoder")
        if not _runs_live(self._decoder):
            decoders = recipe.registry.classes("decoder")
            able = " or ".join(f"'{name}'" for name, one in decoders.items() if _runs_live(one))
            raise RecipeError(f"Live notes need the decoder {able}; choose one.")
        for need, refiner in self._pipeline.refiners.needs.items():
            raise RecipeError(
                f"The {refiner} needs the whole {'piece' if need == 'piece' else 'recording'}, so "
                "it cannot run live; leave it out, and run it on the saved file."
            )
        self.heard, self._loud = 0.0, 0.0
        self.audible = False
        self._found: list[np.ndarray] = []
        self._sounding: dict[int, float] = {}  # when each began
        self._played: dict[int, list[int]] = {}  # what the refiners made of each

    def listen(self, pieces: Iterable[np.ndarray], rate: float) -> Iterator[list[Event]]:
        """For each frame, as soon as it is decided, its events. Every start gets one end."""
        check_format("The input", rate, 1)

        def counted() -> Iterator[np.ndarray]:
            samples = 0
            for piece in pieces:
                samples += len(piece)
                self.heard = samples / rate
                self.audible = self.audible or is_audible(piece)
                yield piece

        signal = Signal(lambda target: resample_promptly(counted(), rate, target))
        for rows in self._decoder.events(self._pipeline.activations(signal)):
            if len(rows):
                self._found.append(rows)
            yield [event for row in sorted(rows.tolist()) for event in self._events(*row)]

    def notes(self) -> Notes:
        """All notes so far, as a file would have given them. Those that sound still end now."""
        ends = np.reshape([(self.heard, midi, 0) for midi in self._sounding], (-1, 3))
        return self._pipeline.refiners(self._decoder.assemble(np.concatenate([*self._found, ends])))

    def _events(self, time: float, pitch: float, amplitude: float) -> Iterator[Event]:
        time, midi = round(time, 4), round(pitch)
        if midi in self._sounding and (amplitude or time >= self._sounding[midi]):
            end = max(time, self._sounding.pop(midi))
            yield from (Event(end, played, 0) for played in self._played.pop(midi))
        if amplitude:
            self._sounding[midi], self._loud = time, max(amplitude, _FORGETTING * self._loud)
            loudness = round(float(velocity(np.array(amplitude), self._loud)))
            notes = self._pipeline.refiners(Notes([(time, time + _ASSUMED, midi, loudness)]))
            self._played[midi] = notes.midi.tolist()
            yield from (Event(note.onset, note.midi, max(note.velocity, 1)) for note in notes)


def _runs_live(decoder: object) -> bool:
    return hasattr(decoder, "events") and hasattr(decoder, "assemble")
