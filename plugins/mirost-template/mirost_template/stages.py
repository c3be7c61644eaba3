"""A front-end, a cost and a refiner. A constructor's typed keywords are a recipe's options."""

import numpy as np

import mirost


class Blackman:
    """Fourier magnitudes under a Blackman window.

    Options:
        size: The window's length, in samples.
    """

    rate, hop = 8000, 160  # a frame every 20 ms

    def __init__(self, *, size: int = 1024) -> None:
        if size < 4:
            raise mirost.RecipeError(f"The size cannot be {size}; give 4 or more.")
        self.size = size

    def __call__(self, frames: np.ndarray) -> mirost.Spectra:
        magnitudes = np.abs(np.fft.rfft(frames * np.blackman(self.size)))
        hertz = np.fft.rfftfreq(self.size, 1 / self.rate)
        # Samples run along the last axis. The bin at 0 Hz belongs to no note.
        return mirost.Spectra(magnitudes.T[1:], hertz[1:], "Hz")


class NearestPartial:
    """The distance in Hz to a note's nearest partial, plus a penalty for high partials.

    Options:
        penalty: What each partial above the first adds, in Hz.
    """

    def __init__(self, *, penalty: float = 3.0) -> None:
        self.penalty = penalty

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        partial = np.maximum(1, np.round(source[:, None] / target))
        return np.abs(source[:, None] - partial * target) + self.penalty * (partial - 1)


class DropQuiet:
    """Drop the notes that are far quieter than the loudest.

    Options:
        share: The least velocity to keep, as a share of the highest.
    """

    needs = ("piece",)  # it compares notes, so it cannot run live

    def __init__(self, *, share: float = 0.2) -> None:
        self.share = share

    def __call__(self, notes: mirost.Notes, context: mirost.Context) -> mirost.Notes:
        return notes[notes.velocity >= self.share * notes.velocity.max(initial=0)]
