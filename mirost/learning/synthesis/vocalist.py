"""Speech made again at another pitch: sung on a melody, or spoken."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.intonation import any_looseness, pitch_curve
from mirost.learning.synthesis.sampler import Label, wander
from mirost.learning.synthesis.speech import HERTZ, HOP, SIZE, WINDOW, Talker
from mirost.notes import Note, midi_to_hz

_STEP = HOP / RATE
_SILENT = -90.0  # dB


def vocalise(
    rng: np.random.Generator, talker: Talker, notes: list[Note], count: int, tuning: float
) -> tuple[np.ndarray, list[Label]]:
    """`count` samples of one line, with a syllable for each note that no melisma reaches."""
    if not notes:
        return np.zeros(count, np.float32), []
    time = np.arange(count // HOP + 2) * _STEP
    place, decibels, labels = _underlay(rng, talker, notes, time)
    pitch = pitch_curve(rng, notes, time, any_looseness(rng, (0.45, 1.15))) + tuning
    decibels += rng.uniform(0.7, 3) * wander(rng, time, 4) + 0.4 * wander(rng, time, 30)
    register = np.median([note.midi for note in notes]) - np.median(talker.pitch)
    size = 2 ** (np.clip(register, -8, 16) / 90 + rng.normal(0, 0.08))
    return _voice(rng, talker, place, pitch, decibels, size)[:count], labels


def speak(rng: np.random.Generator, talker: Talker, count: int) -> np.ndarray:
    """`count` samples of talk, as recorded or through the vocoder.

    Singing comes in both forms too, so that only tune and rhythm tell the two apart.
    """
    if rng.random() < 0.55:
        return _as_recorded(rng, talker.audio, count)
    place = np.arange(count // HOP + 2) * rng.uniform(0.85, 1.2)
    place = (place + rng.integers(len(talker.pitch))) % (len(talker.pitch) - 1)
    pitch = ndimage.gaussian_filter1d(talker.pitch[place.astype(int)], 1.5)
    pitch = np.median(pitch) + (pitch - np.median(pitch)) * rng.uniform(0.7, 1.3)
    decibels = talker.decibels[place.astype(int)] - np.percentile(talker.decibels, 95)
    size = rng.lognormal(0, 0.06)
    return _voice(rng, talker, place, pitch + rng.normal(0, 2), decibels, size)[:count]


def _as_recorded(rng: np.random.Generator, audio: np.ndarray, count: int) -> np.ndarray:
    """A passage that is played a little slower or faster, about as loud as the vocoder's."""
    places = (rng.integers(len(audio)) + np.arange(count) * rng.lognormal(0, 0.1)) % len(audio)
    passage = ndimage.map_coordinates(audio, [places], order=1)
    return (0.5 * passage / (passage.std() + 1e-6)).astype(np.float32)


def _underlay(
    rng: np.random.Generator, talker: Talker, notes: list[Note], time: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[Label]]:
    """The talker's frame and the loudness at each time. A vowel starts on its note."""
    melisma = rng.choice([0.1, 0.25, 0.45, 0.9], p=[0.3, 0.4, 0.24, 0.06])
    groups: list[list[Note]] = []
    for note in notes:
        last = groups[-1][-1] if groups else None
        joined = last and note.onset - last.offset < 0.03 and last.midi != note.midi
        if joined and rng.random() < melisma:
            groups[-1].append(note)
        else:
            groups.append([note])
    place, decibels = np.zeros(len(time)), np.full(len(time), _SILENT)
    labels: list[Label] = []
    diction, first = rng.uniform(0.5, 1.1), rng.integers(len(talker.syllables))
    for number, group in enumerate(groups):
        start, vowel, close, end = talker.syllables[(first + number) % len(talker.syllables)]
        onset, offset = group[0].onset, group[-1].offset
        before = onset - groups[number - 1][-1].onset if number else 1
        lead = min((vowel - start) * _STEP * rng.uniform(0.6, 1.2), 0.4 * before)
        tail = min((end - close) * _STEP, 0.25 * (offset - onset))
        edge = min(0.04, (offset - tail - onset) / 3)
        held = rng.uniform(0.05, 0.45), rng.uniform(0.55, 0.95)
        times = [onset - lead, onset, onset + edge, offset - tail - edge, offset - tail, offset]
        frames = [start, vowel, *(vowel + (close - vowel) * np.array(held)), close, end]
        span = (time >= times[0]) & (time < offset + 0.03)
        place[span] = np.interp(time[span], times, frames)
        spoken = talker.decibels[place[span].astype(int)] - talker.decibels[vowel:close].max()
        gains = [26 * np.log10(note.velocity / 127) for note in group]
        level = np.interp(time[span], [note.onset for note in group], gains) + diction * spoken
        level += rng.normal(-2, 3) * (time[span] - onset).clip(0, 1.5)
        decibels[span] = level - 1000 * (time[span] - offset).clip(0)
        labels += [Label(*note[:3], 10 ** (g / 20)) for note, g in zip(group, gains, strict=True)]
    return place, ndimage.gaussian_filter1d(decibels, 0.7), labels


def _voice(
    rng: np.random.Generator,
    talker: Talker,
    place: np.ndarray,
    pitch: np.ndarray,
    decibels: np.ndarray,
    size: float,
) -> np.ndarray:
    """Pulses and breath through the talker's envelopes, with the formants `size` times as high."""
    frames = place.astype(int)
    bins = np.minimum(np.arange(len(HERTZ)) / size, len(HERTZ) - 1).round().astype(int)
    envelopes = ndimage.uniform_filter1d(talker.envelopes[frames][:, bins], 3, axis=0)
    octaves = np.log2(np.maximum(HERTZ, 300) / 300).astype(np.float32)
    effort = rng.normal(0.1, 0.25) + 0.1 * wander(rng, np.arange(len(place)) * _STEP, 3)
    envelopes += effort[:, None].astype(np.float32) * np.minimum(octaves, 3.3)
    for formant in rng.uniform((300, 900, 2000), (900, 2000, 3500)):  # a held vowel drifts
        drift = rng.uniform(0, 0.45) * wander(rng, np.arange(len(place)) * _STEP, 4)
        shape = np.exp(-np.minimum((3 * (HERTZ / formant - 1)) ** 2, 30))
        envelopes += np.outer(drift.astype(np.float32), shape.astype(np.float32))
    envelopes += rng.uniform(0, 1) * np.exp(-(((HERTZ - rng.uniform(2500, 3500)) / 500) ** 2))
    if rng.random() < 0.05:  # with the mouth closed
        envelopes -= 1.5 * octaves
    # Below the fundamental a talker's envelope is only a guess, and a hiss has nothing there.
    envelopes -= np.log1p((0.6 * midi_to_hz(np.median(pitch)) / (HERTZ + 1)) ** 4).astype(
        np.float32
    )
    source = _source(rng, pitch, ndimage.gaussian_filter1d(talker.voicing[frames], 0.7))
    spectra = fft.rfft(sliding_window_view(np.pad(source, SIZE // 2), SIZE)[::HOP] * WINDOW)
    spectra = spectra[: len(place)] * np.exp(envelopes)
    power = ndimage.uniform_filter1d((np.abs(spectra) ** 2).sum(axis=1), 3).clip(1e-12)
    gains = 10 ** (decibels / 20) * (decibels > _SILENT + 25) * SIZE / np.sqrt(12 * power)
    pieces = (fft.irfft(spectra * gains[:, None].astype(np.float32)) * WINDOW).astype(np.float32)
    audio = np.zeros((len(pieces) + SIZE // HOP, HOP), np.float32)
    for shift, quarter in enumerate(np.split(pieces, SIZE // HOP, axis=1)):
        audio[shift : shift + len(pieces)] += quarter
    return audio.ravel()[SIZE // 2 :]


def _source(rng: np.random.Generator, pitch: np.ndarray, voicing: np.ndarray) -> np.ndarray:
    samples = np.arange(len(pitch) * HOP) / HOP
    hertz = np.interp(samples, np.arange(len(pitch)), midi_to_hz(pitch))
    hertz *= 1 + rng.uniform(0, 0.006) * wander(rng, samples * _STEP, 150)
    cycles = np.cumsum(hertz / RATE)
    phase = (np.pi * (cycles % 1 * 0.99998 + 1e-5)).astype(np.float32)
    partials = (0.48 * RATE / hertz).astype(np.float32) // 1
    pulses = (np.sin((2 * partials + 1) * phase) / np.sin(phase) - 1) / np.sqrt(2 * partials)
    pulses += rng.uniform(-0.5, 1) * np.cos(2 * phase) * np.sqrt(2 / partials)
    if rng.random() < 0.2:  # a rasp makes every other pulse weaker
        pulses *= 1 + (0.25 * wander(rng, samples * _STEP, 3)).clip(0) * np.cos(np.pi * cycles)
    noise = rng.standard_normal(len(samples), np.float32)
    breath = np.diff(noise, prepend=0) * 10 ** rng.uniform(-1.3, -0.1)
    voiced = np.interp(samples, np.arange(len(pitch)), voicing)
    return (voiced * (pulses + breath) + (1 - voiced) * noise).astype(np.float32)
