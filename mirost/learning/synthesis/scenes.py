"""Who plays what: the mix of solo, band and empty clips that the model learns from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mirost.learning.synthesis import effects, improvise, melodies, recording, scores
from mirost.learning.synthesis.instruments import RATE, SUSTAINED, Instrument
from mirost.learning.synthesis.sampler import Label, Player
from mirost.learning.synthesis.scores import Part
from mirost.learning.synthesis.singer import sing
from mirost.learning.synthesis.speech import Talker
from mirost.learning.synthesis.synthesiser import Patch, whistle
from mirost.learning.synthesis.takes import Take
from mirost.learning.synthesis.vocalist import speak, vocalise
from mirost.notes import Notes

SCENES = {
    "piano": 0.31,
    "keys": 0.02,
    "guitar": 0.07,
    "amplified": 0.06,
    "ensemble": 0.14,
    "solo": 0.04,
    "fiddle": 0.04,
    "bass": 0.035,
    "bars": 0.025,
    "synthesiser": 0.025,
    "voice": 0.135,
    "talk": 0.05,
    "band": 0.04,
    "nothing": 0.01,
}
_IN_A_ROOM = {"bass": 0.2, "amplified": 0.5, "synthesiser": 0.5, "voice": 0.6}


@dataclass(frozen=True)
class Material:
    """Instruments, scores as one `Notes` for each part, speech to sing with, and real singing."""

    instruments: list[Instrument]
    scores: list[list[Notes]]
    talkers: Sequence[Talker] = ()
    takes: Sequence[Take] = ()


def synthesise(
    rng: np.random.Generator, material: Material, scene: str, seconds: float
) -> tuple[np.ndarray, list[Label]]:
    """One clip of a scene from `SCENES`, at `RATE`, with its notes."""
    tuning = rng.uniform(-0.44, 0.44) if rng.random() < 0.3 else rng.normal(0, 0.07)
    clip = Clip(rng, material, seconds, tuning)
    getattr(clip, scene)()
    audio, gain = recording.record(rng, clip.mix, _IN_A_ROOM.get(scene, 0.85))
    if clip.opens_in_silence and rng.random() < 0.5:
        audio[: max(0, int((clip.begin - rng.uniform(0.06, 0.8)) * RATE))] = 0
    return audio, [label._replace(amplitude=label.amplitude * gain) for label in clip.labels]


class Clip:
    """A clip being performed. Each of `SCENES` is a method."""

    def __init__(
        self, rng: np.random.Generator, material: Material, seconds: float, tuning: float
    ) -> None:
        self.rng, self.material, self.seconds = rng, material, seconds
        self.mix = np.zeros(round(seconds * RATE), np.float32)
        self.labels: list[Label] = []
        self.tuning = tuning
        self.opens_in_silence = rng.random() < 0.12
        self.begin = rng.uniform(0, seconds / 3) if self.opens_in_silence else -np.inf
        self.end = rng.uniform(0.6, 1) * seconds if rng.random() < 0.1 else np.inf

    def piano(self) -> None:
        self.play(self.instrument("piano"), self._keyboard_music(pedal=0.55))

    def keys(self) -> None:
        instrument = self.instrument("keys", "organ")
        self.play(instrument, self._keyboard_music(pedal=0.2 * (instrument.family == "keys")))

    def guitar(self) -> None:
        rng, style = self.rng, self.rng.random()
        if style < 0.5:
            part = improvise.strums(rng, self.seconds)
        elif style < 0.8:
            part = improvise.line(rng, self.seconds, 40, 84, rng.uniform(0.13, 0.5))
        else:
            part = [note for part in self._excerpt(1, 2) for note in part]
        self.play(self.instrument("guitar"), scores.humanise(rng, part, 0.004))

    def amplified(self) -> None:
        rng, style = self.rng, self.rng.random()
        if style < 0.5:
            part, drive = improvise.power_chords(rng, self.seconds), 10 ** rng.uniform(0.2, 1.6)
        elif style < 0.75:
            part = improvise.line(rng, self.seconds, 45, 86, rng.uniform(0.13, 0.5))
            part, drive = scores.one_voice(rng, part), 10 ** rng.uniform(-0.3, 1.4)
        else:
            part, drive = improvise.strums(rng, self.seconds), 10 ** rng.uniform(-0.8, 0.3)
        self.play(self.instrument("guitar"), scores.humanise(rng, part, 0.002))
        self.mix = effects.pedals(rng, effects.amplify(rng, self.mix, drive))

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
        instrument = self.instrument(*SUSTAINED, "wind", "wind")
        part = improvise.line(rng, self.seconds, *instrument.compass, rng.uniform(0.12, 0.7))
        if rng.random() < 0.3:
            part = improvise.ornament(rng, part)
        self._melody(part, (instrument.family,), 0.006)

    def fiddle(self) -> None:
        rng = self.rng
        pair = self.instrument("bowed"), self.instrument("bowed")
        instrument = max(pair, key=lambda one: one.compass)
        lowest, highest = instrument.compass
        beat = np.exp(rng.uniform(np.log(0.11), np.log(0.6)))
        part = improvise.line(rng, self.seconds, lowest + 2, min(highest, lowest + 34), beat)
        part = scores.one_voice(rng, scores.humanise(rng, part, 0.008))
        self.play(instrument, improvise.double_stops(rng, part) if beat > 0.25 else part)

    def bass(self, part: Part | None = None, electronic: float = 0.35) -> None:
        rng, style = self.rng, self.rng.random()
        if part is None and rng.random() < 0.5:
            pulse = melodies.any_pulse(rng, self.seconds)
            part = melodies.bass_line(rng, pulse, melodies.any_key(rng), self.seconds)
        elif part is None:
            lowest = int(rng.integers(22, 34))
            part = improvise.line(rng, self.seconds, lowest, lowest + 18, rng.uniform(0.2, 0.7))
        if style < electronic:
            patch = Patch(rng, "sub" if style < 0.6 * electronic else "bass", self.tuning)
            self.labels += patch.play(self._within(part, 22, 60), self.mix, 1.0)
        else:
            self.play(self.instrument("bass"), part)
            self.mix = effects.equalise(rng, self.mix, 3, (20, 10 ** rng.uniform(2.4, 3.8)))
            self.mix = effects.compress(rng, self.mix, rng.uniform(0, 0.7))
        self.mix = effects.saturate(self.mix, 10 ** rng.uniform(-1, 0.3), rng.uniform(0, 0.4))

    def bars(self) -> None:
        rng = self.rng
        instrument = self.instrument("bars")
        part = improvise.line(rng, self.seconds, *instrument.compass, rng.uniform(0.13, 0.6))
        ring = rng.uniform(0, 1.5)
        part = [note._replace(offset=note.offset + ring) for note in part]
        self.play(instrument, scores.humanise(rng, part, 0.005))

    def synthesiser(self) -> None:
        rng = self.rng
        for kind in rng.permutation(["lead", "pad", "organ"])[: rng.choice([1, 1, 2])]:
            if kind == "lead":
                part = improvise.line(rng, self.seconds, 48, 90, rng.uniform(0.12, 0.5))
            else:
                part = [note for voice in improvise.chorale(rng, self.seconds) for note in voice]
            part = self._within(scores.humanise(rng, part, 0.002), 30, 100)
            self.labels += Patch(rng, kind, self.tuning).play(part, self.mix, 1.0)
        self.mix = effects.pedals(rng, self.mix)

    def voice(self, gain: float = 1.0) -> None:
        rng = self.rng
        if self.material.takes and rng.random() < 0.6:
            self.take(gain)
            return
        pulse, key = melodies.any_pulse(rng, self.seconds), melodies.any_key(rng)
        whistles = rng.random() < 0.05
        centre = rng.uniform(78, 92) if whistles else rng.uniform(46, 74)
        part = melodies.tune(rng, pulse, key, centre, self.seconds)
        if whistles:
            self._add(*whistle(rng, self._within(part, 60, 104), len(self.mix), self.tuning), gain)
        else:
            self.sing(part, gain, words=True)

    def talk(self) -> None:
        """Speech has no labels: it must give no notes, before, after or over the music."""
        rng = self.rng
        turn = rng.uniform(0.4, 0.8) * self.seconds
        self.opens_in_silence = False
        self.begin, self.end = (turn, np.inf) if rng.random() < 0.5 else (-np.inf, turn - 3)
        (self.guitar if rng.random() < 0.5 else self.piano)()
        if talkers := self.material.talkers:
            talk = speak(rng, talkers[int(rng.integers(len(talkers)))], len(self.mix))
            if rng.random() < 0.85:
                time = np.arange(len(talk)) / RATE
                talk *= (time < self.begin) | (time > self.end)
            self.mix += talk * rng.uniform(0.2, 1)

    def band(self) -> None:
        rng = self.rng
        if rng.random() < 0.5:
            tune, *others = self._excerpt(2, 2)
            backing = scores.humanise(rng, [note for part in others for note in part], 0.008)
            self.play(self.instrument("piano"), scores.add_pedal(rng, backing, self.seconds))
            self._melody(tune, SUSTAINED, 0.02, words=rng.random() < 0.5)
            return
        backing = scores.humanise(rng, improvise.strums(rng, self.seconds), 0.004)
        self.play(self.instrument("guitar", "guitar", "keys", "piano"), backing, 0.6)
        bass = improvise.line(rng, self.seconds, 28, 52, rng.uniform(0.2, 0.6))
        self.play(self.instrument("bass"), scores.humanise(rng, bass, 0.006))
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
        if rng.random() < 0.1:
            tune = improvise.line(rng, self.seconds, 55, 95, rng.uniform(0.4, 0.9))
            part = part * (rng.random() < 0.6) + improvise.ornament(rng, tune)
        elif rng.random() < 0.15:
            part = part * (rng.random() < 0.5) + improvise.run(rng, self.seconds)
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
            self.sing(part, 0.8, words=words)
            return
        middle = np.median([note.midi for note in part])
        candidates = [self.instrument(*families) for _ in range(6)]
        instrument = next(
            (one for one in candidates if one.compass[0] + 5 <= middle <= one.compass[1] - 5),
            candidates[0],
        )
        self.play(instrument, scores.one_voice(rng, part))

    def _excerpt(self, fewest: int, most: int, slowness: float = 1.0) -> list[Part]:
        every = self.material.scores
        if not every:
            return improvise.chorale(self.rng, self.seconds)
        fitting = [score for score in every if fewest <= len(score) <= most] or every
        weights = np.sqrt([sum(map(len, score)) for score in fitting])
        score = fitting[self.rng.choice(len(fitting), p=weights / weights.sum())]
        return scores.excerpt(self.rng, score, self.seconds, slowness * self.rng.lognormal(0, 0.3))

    def instrument(self, *families: str) -> Instrument:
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

    def play(self, instrument: Instrument, part: Part, gain: float = 1.0) -> None:
        player = Player(self.rng, instrument, self.tuning)
        part = self._within(part, *instrument.compass)
        self.labels += player.play(part, self.mix, gain * self.rng.lognormal(0, 0.35))

    def sing(self, part: Part, gain: float, *, words: bool, spoken: float = 0.8) -> None:
        """`spoken` is the chance that the words come from a talker, and not from formants."""
        rng, talkers = self.rng, self.material.talkers
        part = self._within(part, 36, 88)
        if words and talkers and rng.random() < spoken:
            line = scores.one_voice(rng, part, breath=0)
            talker = talkers[int(rng.integers(len(talkers)))]
            self._add(*vocalise(rng, talker, line, len(self.mix), self.tuning), gain)
        else:
            line = scores.one_voice(rng, part)
            self.labels += sing(rng, line, self.mix, gain, self.tuning, words=words)

    def take(self, gain: float, harmony: melodies.Harmony | None = None) -> None:
        """A passage of real singing."""
        take = self.material.takes[int(self.rng.integers(len(self.material.takes)))]
        self.opens_in_silence = False
        self._add(*take.passage(self.rng, len(self.mix), self.tuning, harmony), gain)

    def _add(self, sound: np.ndarray, labels: list[Label], gain: float) -> None:
        self.mix += gain * sound
        self.labels += [label._replace(amplitude=label.amplitude * gain) for label in labels]

    def _drums(self, gain: float) -> None:
        kits = [one for one in self.material.instruments if one.family == "drums"]
        if kits:
            recording.drum(self.rng, kits[self.rng.integers(len(kits))], self.mix, gain)
