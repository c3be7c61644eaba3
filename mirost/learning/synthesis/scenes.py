"""Who plays what: the mix of solo, band and empty clips that the model learns from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mirost.learning.synthesis import improvise, recording, scores
from mirost.learning.synthesis.instruments import RATE, SUSTAINED, Instrument
from mirost.learning.synthesis.sampler import Label, Player
from mirost.learning.synthesis.scores import Part
from mirost.learning.synthesis.singer import sing
from mirost.notes import Notes

SCENES = {
    "piano": 0.40,
    "keys": 0.05,
    "guitar": 0.12,
    "ensemble": 0.20,
    "solo": 0.05,
    "voice": 0.08,
    "band": 0.08,
    "nothing": 0.02,
}


@dataclass(frozen=True)
class Material:
    """Instruments, and scores as one `Notes` for each part."""

    instruments: list[Instrument]
    scores: list[list[Notes]]


def synthesise(
    rng: np.random.Generator, material: Material, scene: str, seconds: float
) -> tuple[np.ndarray, list[Label]]:
    """One clip of a scene from `SCENES`, at `RATE`, with its notes."""
    clip = _Clip(rng, material, seconds)
    getattr(clip, scene)()
    audio, gain = recording.record(rng, clip.mix)
    if clip.opens_in_silence and rng.random() < 0.5:
        audio[: max(0, int((clip.begin - rng.uniform(0.06, 0.8)) * RATE))] = 0
    return audio, [label._replace(amplitude=label.amplitude * gain) for label in clip.labels]


class _Clip:
    """A clip being performed. Each public method is one scene."""

    def __init__(self, rng: np.random.Generator, material: Material, seconds: float) -> None:
        self.rng, self.material, self.seconds = rng, material, seconds
        self.mix = np.zeros(round(seconds * RATE), np.float32)
        self.labels: list[Label] = []
        self.tuning = rng.uniform(-0.44, 0.44) if rng.random() < 0.3 else rng.normal(0, 0.07)
        self.opens_in_silence = rng.random() < 0.12
        self.begin = rng.uniform(0, seconds / 3) if self.opens_in_silence else -np.inf
        self.end = rng.uniform(0.6, 1) * seconds if rng.random() < 0.1 else np.inf

    def piano(self) -> None:
        self._play(self._instrument("piano"), self._keyboard_music(pedal=0.55))

    def keys(self) -> None:
        instrument = self._instrument("keys", "organ")
        self._play(instrument, self._keyboard_music(pedal=0.2 * (instrument.family == "keys")))

    def guitar(self) -> None:
        rng, style = self.rng, self.rng.random()
        if style < 0.5:
            part = improvise.strums(rng, self.seconds)
        elif style < 0.8:
            part = improvise.line(rng, self.seconds, 40, 84, rng.uniform(0.13, 0.5))
        else:
            part = [note for part in self._excerpt(1, 2) for note in part]
        self._play(self._instrument("guitar"), scores.humanise(rng, part, 0.004))

    def ensemble(self) -> None:
        rng = self.rng
        written = rng.random() < 0.5
        parts = self._excerpt(3, 9, 1.4) if written else improvise.chorale(rng, self.seconds)
        families = [("wind", "bowed"), ("wind", "bowed"), ("bowed",), ("wind",), SUSTAINED]
        chosen, looseness = families[rng.integers(len(families))], rng.uniform(0.008, 0.04)
        for place in rng.permutation(len(parts))[: rng.choice([2, 3, 4, 4, 4, 4])]:
            self._melody(parts[place], chosen, looseness)

    def solo(self) -> None:
        rng = self.rng
        instrument = self._instrument(*SUSTAINED, "bass")
        part = improvise.line(rng, self.seconds, *instrument.compass, rng.uniform(0.12, 0.7))
        self._play(instrument, scores.one_voice(rng, scores.humanise(rng, part, 0.01)))

    def voice(self, gain: float = 1.0) -> None:
        rng = self.rng
        lowest = int(rng.integers(40, 66))
        part = improvise.line(rng, self.seconds, lowest, lowest + 16, rng.uniform(0.18, 0.6))
        self._sing(scores.humanise(rng, part, 0.015), gain, words=True)

    def band(self) -> None:
        rng = self.rng
        if rng.random() < 0.5:
            tune, *others = self._excerpt(2, 2)
            backing = scores.humanise(rng, [note for part in others for note in part], 0.008)
            self._play(self._instrument("piano"), scores.add_pedal(rng, backing, self.seconds))
            self._melody(tune, SUSTAINED, 0.02, words=rng.random() < 0.5)
            return
        backing = scores.humanise(rng, improvise.strums(rng, self.seconds), 0.004)
        self._play(self._instrument("guitar", "guitar", "keys", "piano"), backing, 0.6)
        bass = improvise.line(rng, self.seconds, 28, 52, rng.uniform(0.2, 0.6))
        self._play(self._instrument("bass"), scores.humanise(rng, bass, 0.006))
        if rng.random() < 0.6:
            self.voice(gain=1.2)
        if rng.random() < 0.7:
            self._drums(rng.uniform(0.1, 0.6))

    def nothing(self) -> None:
        if self.rng.random() < 0.4:
            self._drums(1.0)
        if self.rng.random() < 0.95:
            self.mix += 0.01 * recording.noise(self.rng, len(self.mix))

    def _keyboard_music(self, pedal: float) -> Part:
        rng, style = self.rng, self.rng.random()
        if style < 0.15:
            # A score of one part may be a real performance, with its own dynamics and pedal.
            part = [note for part in self._excerpt(1, 1) for note in part]
            if len({note.velocity for note in part}) > 8:
                return part
        elif style < 0.72:
            parts = self._excerpt(2, 9 if rng.random() < 0.3 else 2, 0.8)
            part = [note for part in parts for note in part]
        else:
            part = improvise.chords(rng, self.seconds, 21, 108)
        if rng.random() < 0.25:
            lowest = int(rng.integers(30, 85))
            part += improvise.line(rng, self.seconds, lowest, lowest + 23, rng.uniform(0.07, 0.2))
        if rng.random() < 0.25:
            part = scores.double_octaves(rng, part)
        part = scores.humanise(rng, part, rng.uniform(0.002, 0.015))
        return scores.add_pedal(rng, part, self.seconds) if rng.random() < pedal else part

    def _melody(
        self, part: Part, families: tuple[str, ...], looseness: float, *, words: bool = False
    ) -> None:
        rng = self.rng
        if not part:
            return
        level = np.clip(rng.normal(85, 7, len(part)), 1, 127).astype(int).tolist()
        part = scores.humanise(rng, part, looseness)
        part = [note._replace(velocity=v) for note, v in zip(part, level, strict=True)]
        if words or rng.random() < 0.15:
            self._sing(part, 0.8, words=words)
            return
        middle = np.median([note.midi for note in part])
        candidates = [self._instrument(*families) for _ in range(6)]
        instrument = next(
            (one for one in candidates if one.compass[0] + 5 <= middle <= one.compass[1] - 5),
            candidates[0],
        )
        self._play(instrument, scores.one_voice(rng, part))

    def _excerpt(self, fewest: int, most: int, slowness: float = 1.0) -> list[Part]:
        every = self.material.scores
        if not every:
            return improvise.chorale(self.rng, self.seconds)
        fitting = [score for score in every if fewest <= len(score) <= most] or every
        weights = np.sqrt([sum(map(len, score)) for score in fitting])
        score = fitting[self.rng.choice(len(fitting), p=weights / weights.sum())]
        return scores.excerpt(self.rng, score, self.seconds, slowness * self.rng.lognormal(0, 0.3))

    def _instrument(self, *families: str) -> Instrument:
        every = [one for one in self.material.instruments if one.family != "drums"]
        family = families[self.rng.integers(len(families))]
        fitting = [one for one in every if one.family == family] or every
        # Many samples mean a faithful instrument, and a recorded one is worth more again.
        weights = np.array(
            [len(one.samples) ** 0.5 * (3 if one.recorded else 1) for one in fitting]
        )
        return fitting[self.rng.choice(len(fitting), p=weights / weights.sum())]

    def _within(self, part: Part, lowest: int, highest: int) -> Part:
        part = [note for note in part if self.begin < note.onset < self.end]
        return scores.fit_compass(part, lowest, highest)

    def _play(self, instrument: Instrument, part: Part, gain: float = 1.0) -> None:
        player = Player(self.rng, instrument, self.tuning)
        part = self._within(part, *instrument.compass)
        self.labels += player.play(part, self.mix, gain * self.rng.lognormal(0, 0.35))

    def _sing(self, part: Part, gain: float, *, words: bool) -> None:
        part = scores.one_voice(self.rng, self._within(part, 36, 88))
        self.labels += sing(self.rng, part, self.mix, gain, self.tuning, words=words)

    def _drums(self, gain: float) -> None:
        kits = [one for one in self.material.instruments if one.family == "drums"]
        if kits:
            recording.drum(self.rng, kits[self.rng.integers(len(kits))], self.mix, gain)
