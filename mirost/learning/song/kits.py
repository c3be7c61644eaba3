"""Drums: recorded, rendered from soundfonts and invented, and a kit drawn from all of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
import soxr

from mirost.frontends.song import Song
from mirost.learning.synthesis import effects
from mirost.learning.synthesis.sampler import Label, add_at
from mirost.learning.synthesis.scores import Part
from mirost.learning.synthesis.soundfonts import GAP, rendered, single_note

RATE = Song.rate

# The General MIDI keys that one sound may stand for, with its usual level in dB and its label.
_SOUNDS = {
    "kick": ((35, 36), 0, 36),
    "snare": ((38, 40), -4, 38),
    "stick": ((37,), -7, 38),
    "clap": ((39,), -5, 38),
    "closed": ((42, 22), -14, 42),  # 22, 26 and 58 are as a Roland kit sends them
    "pedal": ((44,), -19, 42),
    "open": ((46, 26), -14, 46),
    "tom": ((41, 43, 45, 47, 48, 50, 58), -3, 45),
    "crash": ((49, 52, 55, 57), -11, 49),
    "ride": ((51, 53, 59), -15, 51),
    "tambourine": ((54,), -11, 54),
    "shaker": ((69, 70, 82), -15, 70),
    "percussion": ((56, *range(60, 69), *range(71, 82)), -13, None),
}
_SHAKEN = "tambourine", "shaker"  # few kits have these, so half of them are invented
_WITH_A_SKIN = "kick", "snare", "tom", "tambourine"
_SOUND_OF = {key: name for name, (keys, _, _) in _SOUNDS.items() for key in keys}
# Those on which kits of all makers agree.
_RENDERED_KEYS = (*range(35, 48), 49, 51, 53, 54, 55, 56, 57, 59, 62, 63, 69, 70, 82)
_SECONDS = 1.5


class Drum(NamedTuple):
    sound: str
    hits: list[np.ndarray]  # from soft to hard, each starting on its attack
    weight: float  # how often it is drawn


def load_kit(folder: Path) -> Iterator[Drum]:
    """Read hits named like ``038_v0102.wav``: General MIDI key, then drum and velocity layer."""
    drums = defaultdict(list)
    for path in sorted(folder.glob("[0-9]*_v[0-9]*.*")):
        audio, rate = soundfile.read(path, dtype="float32", always_2d=True)
        drums[path.stem[:-2]].append(soxr.resample(audio.mean(axis=1), rate, RATE))
    for name, hits in drums.items():
        if sound := _SOUND_OF.get(int(name.split("_")[0])):
            yield from _drum(sound, hits, 2)


def render_kits(font: Path, *, general_midi: bool) -> Iterator[Drum]:
    """The kits of a General MIDI soundfont, or the one kit that another soundfont holds."""
    channel, programs = (9, (0, 1, 8, 16, 24, 25, 32, 40)) if general_midi else (0, (0,))
    velocities = (60, 115) if general_midi else (35, 60, 85, 105, 125)
    track = []
    for program in programs:
        track.append(mido.Message("program_change", channel=channel, program=program))
        for key, velocity in product(_RENDERED_KEYS, velocities):
            track += single_note(channel, key, velocity, _SECONDS)
    with rendered(font, track, RATE) as audio:
        for _, key in product(programs, _RENDERED_KEYS):
            hits = [audio.read(round((_SECONDS + GAP) * RATE), "float32") for _ in velocities]
            mono = [hit.mean(axis=1) for hit in hits]
            yield from _drum(_SOUND_OF[key], mono, 0.6 if general_midi else 3)


def _drum(sound: str, hits: list[np.ndarray], weight: float) -> Iterator[Drum]:
    starts = [np.argmax(np.abs(hit) > 0.08 * np.abs(hit).max()) for hit in hits]
    trimmed = [hit[max(0, start - 24) :] for hit, start in zip(hits, starts, strict=True)]
    if heard := [hit[: round(_SECONDS * RATE)] for hit in trimmed if np.abs(hit).max() > 1e-3]:
        yield Drum(sound, heard, weight)


def invent_drum(rng: np.random.Generator, sound: str) -> Drum:
    """A drum that no kit has: mostly a falling tone and a burst of noise, as from a machine."""
    time = np.arange(RATE, dtype=np.float32) / RATE
    if sound in _SHAKEN:
        return Drum(sound, list(_shakes(rng, time, jingles=sound == "tambourine")), 0)
    hertz, ring, hiss, lowest, share = {
        "kick": (55, 0.09, 0.006, 300, 0.25),
        "snare": (200, 0.04, 0.06, 700, 1.0),
        "tom": (120, 0.15, 0.015, 300, 0.2),
        "closed": (600, 0.01, 0.025, 5000, 30),
        "pedal": (400, 0.01, 0.02, 3000, 15),
        "open": (600, 0.05, 0.2, 4500, 30),
        "crash": (500, 0.2, 0.5, 2500, 20),
        "ride": (3200, 0.6, 0.05, 3500, 3),
    }.get(sound, (900, 0.015, 0.02, 1000, 2)) * rng.lognormal(0, [0.2, 0.45, 0.4, 0.3, 0.5])
    sweep = rng.uniform(0.1, 2.5 if sound == "kick" else 0.5) * np.exp(-time / 0.03)
    turns = 2 * np.pi * hertz * np.cumsum(1 + sweep) / RATE
    tone = np.sin(turns) + rng.uniform(0, 0.5) * np.sin(rng.uniform(1.5, 2.4) * turns)
    if sound == "ride":  # a plate rings on at many pitches, which are no harmonics
        modes, strengths = rng.uniform(0.1, 3, 60), rng.lognormal(-2.3, 0.8, 60)
        tone = strengths @ np.sin(2 * np.pi * hertz * np.outer(modes, time))
    noise = effects.equalise(rng, rng.standard_normal(RATE, np.float32), 4, (lowest, 1e5), RATE)
    hit = tone * np.exp(-(time / ring).clip(0, 30))
    hit += share * noise * np.exp(-(time / hiss).clip(0, 30))
    return Drum(sound, [hit.astype(np.float32)], 0)


def _shakes(rng: np.random.Generator, time: np.ndarray, *, jingles: bool) -> Iterator[np.ndarray]:
    """Many small impacts in a ragged swell. Jingles ring at a few high pitches; beads do not."""
    hertz = np.fft.rfftfreq(len(time), 1 / RATE)
    colour = 1 / (1 + (rng.uniform(2500, 6500) / (hertz + 1)) ** 4)
    if jingles:
        modes = np.r_[rng.uniform(2300, 5000), rng.uniform(4800, 11_500, rng.integers(4, 9))]
        rings = 1 / (1 + ((hertz - modes[:, None]) / rng.uniform(40, 200)) ** 2)
        colour *= rng.uniform(0.03, 0.2) + rng.lognormal(0, 0.6, len(modes)) @ rings
    rise = rng.uniform(0.002, 0.015) if jingles else rng.uniform(0.008, 0.04)
    fall = rng.uniform(0.03, 0.13) if jingles else rng.uniform(0.012, 0.05)
    for _ in range(4):
        ragged = np.interp(time, np.arange(0, 1, 0.008), rng.lognormal(0, 0.5, 125))
        swell = ragged * np.minimum(time / rise, np.exp((rise - time) / fall))
        noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(len(time))) * colour)
        yield (noise * swell).astype(np.float32)


def play_drums(
    rng: np.random.Generator, drums: list[Drum], part: Part, count: int
) -> tuple[np.ndarray, list[Label]]:
    """`count` samples of a part, on a kit of which each drum is drawn, tuned and damped anew."""
    mix, labels = np.zeros(count, np.float32), []
    cymbals, dynamics = rng.normal(-2, 4.5), rng.uniform(15, 34)
    part = sorted(note for note in part if note.midi in _SOUND_OF)
    chokes = np.array([note.onset for note in part if note.midi in (22, 26, 42, 44, 46)] + [99])
    kit: dict[object, tuple[list[np.ndarray], float]] = {}
    for note in part:
        sound = _SOUND_OF[note.midi]
        _, decibels, label = _SOUNDS[sound]
        own = note.midi if sound in ("tom", "crash", "percussion") else sound
        if own not in kit:
            level = decibels + rng.normal(0, 4) + cymbals * (decibels < -10)
            kit[own] = _prepare(rng, drums, sound), 10 ** (level / 20)
        hits, gain = kit[own]
        hit = hits[int(np.clip(rng.normal(note.velocity / 128, 0.15), 0, 0.99) * len(hits))]
        if sound == "open":
            left = chokes[np.searchsorted(chokes, note.onset + 0.03)] - note.onset
            hit = hit * np.clip((left - np.arange(len(hit)) / RATE) / 0.03 + 1, 0, 1)
        amplitude = gain * (note.velocity / 127) ** (dynamics / 20) * rng.lognormal(0, 0.12)
        colour = rng.normal(0, 0.2) * np.diff(hit, prepend=np.float32(0))  # no two hits are alike
        add_at(mix, amplitude * (hit + colour), note.onset, RATE)
        if label:
            labels.append(Label(note.onset, note.onset + 0.1, label, amplitude))
    return mix, labels


def _prepare(rng: np.random.Generator, drums: list[Drum], sound: str) -> list[np.ndarray]:
    fitting = [drum for drum in drums if drum.sound == sound]
    if not fitting or rng.random() < (0.5 if sound in _SHAKEN else 0.12):
        hits = invent_drum(rng, sound).hits
    else:
        weights = np.array([drum.weight for drum in fitting])
        hits = fitting[rng.choice(len(fitting), p=weights / weights.sum())].hits
    speed, damping = 2 ** rng.normal(0, 0.17), rng.uniform(0, 14) * (rng.random() < 0.4)
    time, seed = np.arange(round(_SECONDS * RATE)), rng.integers(1 << 30)
    fade = np.exp(-damping * time / RATE) * np.minimum(1, time[::-1] / (0.3 * RATE))
    prepared = []
    for hit in hits[:: 1 + len(hits) // 5]:
        hit = (np.interp(time * speed, np.arange(len(hit)), hit, right=0) * fade).astype(np.float32)
        hit = effects.equalise(np.random.default_rng(seed), hit, 4, rate=RATE)
        prepared.append(hit / effects.rms(hit[: RATE // 20]))
    if sound in _WITH_A_SKIN and rng.random() < 0.5:
        slap = 10 ** rng.uniform(-1.2, 0.2) * scrape(rng)
        prepared = [hit + np.pad(slap, (0, len(hit) - len(slap))) for hit in prepared]
    return prepared


def scrape(rng: np.random.Generator) -> np.ndarray:
    """Bright noise that must not pass for a hi-hat's: of a beater, a pick or a snare's wires.

    A longer one is fainter, as are wires that buzz along with another drum.
    """
    time, seconds = np.arange(RATE // 4, dtype=np.float32) / RATE, 10 ** rng.uniform(-2.6, -1.2)
    band = 10 ** rng.uniform(2.7, 3.5), 10 ** rng.uniform(3.7, 4.3)
    noise = effects.equalise(rng, rng.standard_normal(len(time), np.float32), 4, band, RATE)
    return noise * np.exp(-time / seconds) * min(1, 0.01 / seconds)
