"""Who plays in a song: the mix of bands, duos, solos and instrumentals to learn from."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mirost.learning.song import backings
from mirost.learning.song.comping import Progression
from mirost.learning.song.grooves import groove
from mirost.learning.song.kits import Drum, play_drums, scrape
from mirost.learning.song.mixing import RATE, Desk
from mirost.learning.synthesis import effects, melodies, scores
from mirost.learning.synthesis.sampler import Label, add_at
from mirost.learning.synthesis.scenes import Clip, Material
from mirost.learning.synthesis.scores import Part
from mirost.notes import Note

SCENES = {"alone": 0.13, "over_a_record": 0.2, "arranged": 0.2, "band": 0.3, "chamber": 0.17}
# A record's own drums are not known, so it teaches that network nothing.
DRUM_SCENES = {"alone": 0.08, "arranged": 0.32, "band": 0.5, "chamber": 0.1}
SECONDS = 8.4375  # a clip and its last window, and a quick length for Fourier transforms

_COUNT = round(SECONDS * RATE)
_CHAMBER = (*3 * ("ensemble",), *2 * ("piano", "guitar"), "fiddle", "solo", "amplified")


@dataclass(frozen=True)
class Studio:
    """All that songs are made of. `records` may hold bass and drums; `guitars` hold neither."""

    material: Material
    drums: list[Drum]
    takes: list[Path]
    bands: list[backings.Band]
    records: list[Path]
    guitars: list[Path]


def produce(
    rng: np.random.Generator, studio: Studio, scene: str
) -> tuple[np.ndarray, dict[str, list[Label]]]:
    """One clip of a scene from `SCENES`, with the notes of each part that is wholly known."""
    session = _Session(rng, studio)
    getattr(session, scene)()
    return session.desk.master()


class _Session:
    """A song being recorded. Each public method is one scene."""

    def __init__(self, rng: np.random.Generator, studio: Studio) -> None:
        self.rng, self.studio, self.desk = rng, studio, Desk(rng, _COUNT)
        self.tuning = rng.uniform(-0.4, 0.4) if rng.random() < 0.15 else rng.normal(0, 0.04)
        self.pulse = melodies.any_pulse(rng, SECONDS)
        self.harmony = melodies.any_key(rng)

    def alone(self) -> None:
        who = self.rng.random()
        if who < 0.8:
            self._voice(backed=False)
        elif who < 0.87:
            self._bass()
        else:
            self._drums()

    def over_a_record(self) -> None:
        rng = self.rng
        if not self.studio.records:
            return self.band()
        audio = self._excerpt(self.studio.records)
        self.harmony = backings.harmony_of(audio, RATE, self.tuning)
        del self.desk.labels["drums"]
        if rng.random() < 0.35:  # with its own bass cut away, it takes one whose notes are known
            audio = effects.equalise(rng, audio, 1, (rng.uniform(250, 400), 1e5), RATE)
            self._bass()
        else:
            del self.desk.labels["bass"]
        self.desk.add(effects.equalise(rng, audio, 3, rate=RATE), 2, 0)
        self._voice(chance=0.85)

    def arranged(self) -> None:
        rng, bands = self.rng, self.studio.bands
        if not bands:
            return self.band()
        band = bands[rng.integers(len(bands))].passage(rng, _COUNT, self._transposition())
        self.pulse, self.harmony = band.pulse, backings.harmony_of(band.audio, RATE, self.tuning)
        audio = effects.saturate(band.audio, 10 ** rng.uniform(-1, 0.1))
        self.desk.add(effects.equalise(rng, audio, 3, rate=RATE), 0, rng.uniform(0, 0.6))
        self._bass(band.bass or None, chance=0.9)
        self._drums(band.drums if band.drums and rng.random() < 0.4 else None, chance=0.9)
        self._voice(chance=0.85)

    def band(self) -> None:
        rng = self.rng
        chords = Progression(rng, self.pulse)
        if self.studio.guitars and rng.random() < 0.22:
            audio = self._excerpt(self.studio.guitars)
            self.desk.add(effects.equalise(rng, audio, 3, rate=RATE), 0, rng.uniform(0, 0.3))
            self.harmony = backings.harmony_of(audio, RATE, self.tuning)
        else:
            for number in range(rng.choice([1, 1, 2])):
                self._comp(chords, decibels=-number * rng.uniform(0, 8))
            self.harmony = chords.for_bass
        if rng.random() < 0.8:
            self._bass(chance=0.93)
            self._drums(chance=0.93)
        if self.harmony == chords.for_bass:
            self.harmony = chords.for_tune
        if lead := rng.random() < 0.35:
            self._lead()
        self._voice(chance=0.55 if lead else 0.9)

    def chamber(self) -> None:
        clip = self._clip()
        getattr(clip, self.rng.choice(_CHAMBER))()
        self.desk.add(clip.mix, 0, self.rng.uniform(0, 1.2))

    def _clip(self) -> Clip:
        return Clip(self.rng, self.studio.material, SECONDS, self.tuning)

    def _transposition(self) -> float:
        return int(self.rng.integers(-3, 4)) + self.tuning

    def _excerpt(self, paths: list[Path]) -> np.ndarray:
        weights = np.sqrt([path.stat().st_size for path in paths])
        path = paths[self.rng.choice(len(paths), p=weights / weights.sum())]
        return backings.recorded(self.rng, path, _COUNT, self._transposition())

    def _comp(self, chords: Progression, decibels: float) -> None:
        rng, clip = self.rng, self._clip()
        family, style, drive = [
            ("guitar", "strum", 0),
            ("guitar", "strum", 0),
            ("guitar", "strum", 10 ** rng.uniform(-0.5, 0.7)),
            ("guitar", "power", 10 ** rng.uniform(0.2, 1.4)),
            ("guitar", "pick", 10 ** rng.uniform(-1, 0.2)),
            ("piano", rng.choice(["block", "block", "pick"]), 0),
            (rng.choice(["keys", "organ"]), "block", 0),
            (rng.choice(["organ", "synth", "bowed"]), "pad", 0),
        ][rng.integers(8)]
        part = scores.humanise(rng, chords.played(style, SECONDS), 0.004)
        clip.play(clip.instrument(family), part)
        sound = effects.amplify(rng, clip.mix, drive) if drive else clip.mix
        sound = effects.pedals(rng, effects.equalise(rng, sound, 3, (rng.uniform(20, 130), 1e5)))
        reverb = rng.uniform(0, 0.5)
        if family == "guitar" and rng.random() < 0.6:
            sound = effects.brighten(sound, 10 ** rng.uniform(-0.3, 1))
            self.desk.add(self._picking(part), decibels - rng.uniform(12, 30), reverb)
        self.desk.add(sound, decibels, reverb)

    def _picking(self, part: Part) -> np.ndarray:
        """The noise of the pick on each string, which samples have little of."""
        track, noise = np.zeros(_COUNT, np.float32), scrape(self.rng)
        for note in part:
            add_at(track, self.rng.lognormal(0, 0.5) * noise, note.onset, RATE)
        return track

    def _lead(self) -> None:
        """An instrument that plays a tune, and is no voice for all that."""
        rng, clip = self.rng, self._clip()
        part = melodies.tune(rng, self.pulse, self.harmony, rng.uniform(55, 78), SECONDS)
        family = rng.choice(["guitar", "guitar", "wind", "wind", "bowed", "synth"])
        if rng.random() < 0.35:  # bent and slid as freely as a voice
            clip.sing(part, 1.0, words=False)
        else:
            clip.play(clip.instrument(family), part)
        sound = effects.amplify(rng, clip.mix, 10 ** rng.uniform(-0.5, 1.3))
        self.desk.add(sound if family == "guitar" else clip.mix, rng.uniform(-8, 4), rng.random())

    def _bass(self, part: Part | None = None, chance: float = 1.0) -> None:
        rng, clip = self.rng, self._clip()
        if rng.random() < chance:
            part = part or melodies.bass_line(rng, self.pulse, self.harmony, SECONDS)
            late = rng.normal(0, 0.008, len(part))
            part = [n._replace(onset=n.onset + by) for n, by in zip(part, late, strict=True)]
            clip.bass(scores.one_voice(rng, part, breath=rng.uniform(0.02, 0.09)), electronic=0.15)
            # A real amplifier or body gives the lowest notes little of their fundamental.
            clip.mix = effects.equalise(rng, clip.mix, 2, (rng.triangular(20, 55, 110), 1e5))
            self.desk.add_part("bass", (clip.mix, clip.labels), rng.triangular(-12, -2, 5), 0.03)

    def _drums(self, part: Part | None = None, chance: float = 1.0) -> None:
        rng = self.rng
        if rng.random() < chance:
            part = part or groove(rng, self.studio.takes, self.pulse)
            part = [note for note in part if note.onset < SECONDS]
            sound, labels = play_drums(rng, self.studio.drums, part, _COUNT)
            dull = 10 ** rng.uniform(-1, -0.3) if rng.random() < 0.4 else 1  # distant microphones
            low = effects.equalise(rng, sound, 1, (10, rng.uniform(200, 2000)), RATE)
            sound = effects.compress(rng, (1 - dull) * low + dull * sound, rng.uniform(0, 0.6))
            sound = effects.saturate(sound, 10 ** rng.uniform(-1.5, -0.2))
            self.desk.add_part("drums", (sound, labels), rng.uniform(-10, 4), rng.uniform(0, 0.8))

    def _voice(self, chance: float = 1.0, *, backed: bool = True) -> None:
        rng, clip = self.rng, self._clip()
        if rng.random() > chance:
            return
        if self.studio.material.takes and rng.random() < 0.45:
            clip.take(1.0, self.harmony)
            part = [Note(one.onset, one.offset, one.midi, 90) for one in clip.labels]
        else:
            part = melodies.tune(rng, self.pulse, self.harmony, rng.triangular(44, 58, 77), SECONDS)
            clip.sing(part, 1.0, words=True, spoken=0.85)
        sound = effects.compress(rng, clip.mix, rng.uniform(0, 0.7))
        sound = effects.equalise(rng, sound, 3, (rng.uniform(30, 220), 1e5))
        sound = effects.saturate(sound, 10 ** rng.uniform(-1.5, -0.1))
        for effect, odds in ((effects.chorus, 0.15), (effects.echo, 0.2)):
            sound = effect(rng, sound) if rng.random() < odds * (1 if backed else 0.3) else sound
        decibels, reverb = rng.triangular(-5, 3, 10), rng.uniform(0, 0.8) ** 2
        self.desk.add_part("voice", (sound, clip.labels), decibels, reverb)
        if backed and rng.random() < 0.25:
            second = self._clip()
            second.sing(self._harmonised(part), 1.0, words=True, spoken=1)
            self.desk.add(second.mix, decibels - rng.uniform(2, 11), rng.uniform(0, 0.6))

    def _harmonised(self, part: Part) -> Part:
        """A second voice: in unison, or about a third above or below."""
        steps = np.array([(0, 0), (3, 4), (3, 4), (-3, -4), (-5, -8)][self.rng.integers(5)])
        return [
            note._replace(midi=note.midi + int(steps[fit.argmax()]))
            for note in part
            for fit in [self.harmony(note.onset)[(note.midi + steps) % 12]]
        ]
