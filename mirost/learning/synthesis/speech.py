"""Speech taken apart into pitch, voicing and spectral envelopes, and cut into syllables."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal

from mirost.learning.synthesis.instruments import RATE
from mirost.readers.audio import Audio

SIZE, HOP = 512, 128
WINDOW = signal.windows.hann(SIZE, sym=False).astype(np.float32)
HERTZ = fft.rfftfreq(SIZE, 1 / RATE)

_LAGS = np.arange(RATE // 400, RATE // 70)


@dataclass(frozen=True)
class Talker:
    """A row for each frame. A syllable is the frames of its start, vowel, vowel's end and end."""

    envelopes: np.ndarray  # the logarithm of the amplitude at `HERTZ`
    pitch: np.ndarray  # MIDI numbers, interpolated where there is no voice
    voicing: np.ndarray  # from 0 to 1
    decibels: np.ndarray
    syllables: np.ndarray
    audio: np.ndarray  # the speech itself


def load_talker(path: Path) -> Talker:
    return analyse(np.concatenate(list(Audio()(path).read(RATE))))


def analyse(audio: np.ndarray) -> Talker:
    frames = sliding_window_view(np.pad(audio, SIZE // 2), SIZE)[::HOP] * WINDOW
    power = np.abs(fft.rfft(frames, 2 * SIZE)) ** 2 + 1e-12
    hertz, voicing = _track(power)
    decibels = 10 * np.log10(power.sum(axis=1))
    voicing *= decibels > np.percentile(decibels, 95) - 40
    voiced = np.flatnonzero(voicing > 0.5)
    pitch = np.interp(np.arange(len(power)), voiced, 69 + 12 * np.log2(hertz[voiced] / 440))
    envelopes = _smooth(power, np.where(voicing > 0.5, hertz, 200.0))
    sonority = ndimage.gaussian_filter1d(10 * np.log10(power[:, 25:200].sum(axis=1)), 1.2)
    return Talker(envelopes, pitch, voicing, decibels, _syllables(sonority, voicing), audio)


def _track(power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's fundamental and voicing, from its autocorrelation."""
    correlation = fft.irfft(power)[:, : _LAGS[-1] + 1]
    own = fft.irfft(np.abs(fft.rfft(WINDOW, 2 * SIZE)) ** 2)
    likeness = correlation[:, _LAGS] / correlation[:, :1] / (own[_LAGS] / own[0])
    best = np.argmax(likeness - 0.12 * np.log2(_LAGS), axis=1)  # of two octaves, the higher
    strength = ndimage.median_filter(likeness[np.arange(len(best)), best], 3)
    low = power[:, : SIZE // 3].sum(axis=1) / power.sum(axis=1)
    voicing = np.clip((strength - 0.35) / 0.25, 0, 1) * (low > 0.4)
    return ndimage.median_filter(RATE / _LAGS[best], 5), voicing


def _smooth(power: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """Averaging over one fundamental's width removes the harmonics, and leaves the formants."""
    total = np.cumsum(power, axis=1, dtype=float)
    width = np.rint(hertz / HERTZ[1])[:, None].astype(int)
    centres = np.clip(2 * np.arange(len(HERTZ)), 2 * width, SIZE - width)
    upper, lower = (np.take_along_axis(total, centres + side, 1) for side in (width, -width))
    envelopes = 0.5 * np.log((upper - lower) / (2 * width) + 1e-12)
    return ndimage.uniform_filter(envelopes, 3).astype(np.float32)


def _syllables(sonority: np.ndarray, voicing: np.ndarray) -> np.ndarray:
    floor = np.percentile(sonority, 95) - 18
    peaks = signal.find_peaks(sonority, height=floor, prominence=4, distance=10)[0]
    found = []
    for before, peak, after in sliding_window_view(np.r_[0, peaks, len(sonority) - 1], 3):
        start = max(before + np.argmin(sonority[before:peak]) - 4, peak - 28, 0)
        end = min(peak + np.argmin(sonority[peak:after]), peak + 28)
        closed = (sonority[start:end] < sonority[peak] - 7) | (voicing[start:end] < 0.9)
        edges = start + np.flatnonzero(np.r_[True, closed[1:], True])
        first, last = edges[edges <= peak][-1] + 1, edges[edges >= peak][0] - 1
        if last - first >= 5:
            found.append((start, first, last, end))
    return np.array(found, int).reshape(-1, 4)
