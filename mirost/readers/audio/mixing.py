"""From any channels to one, without losing what a listener hears."""

from __future__ import annotations

import numpy as np

_STRIDE = 15  # one sample in so many is enough to compare channels
_FRAME, _RUN = 256, 4  # of those: a spectrum's samples, and the spectra that are judged together
_ENOUGH = 16  # of those, to tell a polarity
_CLEAR = 0.1  # a correlation that overturns an earlier choice of polarity
_CANCELLED = 0.1  # what a mix keeps of a frequency's power, where that counts as lost
_AUDIBLE = 0.003  # the share of all power that may be lost
_TILT = 0.5  # how much louder some channels are made, and the others quieter
_FADE = 2048  # samples over which the weights change

_WINDOW = np.hanning(_FRAME).astype(np.float32)


class Mixer:
    """Mixes the successive pieces of one stream, which may be of any length, without delay.

    Channels are averaged, each in the polarity in which it has so far agreed with the loudest.
    Once that cancels something, as with a centred tune over sides in opposite polarity, the mix is
    tilted for good: 3/4 of one side and 1/4 of the other keep the centre and half of the rest.
    """

    def __init__(self, channels: int) -> None:
        self._weights = self._even = np.full(channels, 1 / channels, np.float32)
        self._covariance, self._signs = np.zeros((channels, channels)), np.zeros(channels)
        self._unjudged = np.zeros((channels, 0), np.float32)
        self._skip = self._compared = 0
        self._started = self._tilted = False

    def __call__(self, piece: np.ndarray) -> np.ndarray:
        """Samples x channels to samples."""
        if piece.shape[1] == 1:
            return piece[:, 0]
        before = self._weights
        if not self._tilted:
            self._listen(piece[self._skip :: _STRIDE].T)
            self._skip = (self._skip - len(piece)) % _STRIDE
        mono = piece @ self._weights
        if self._started and (before != self._weights).any():
            fade = np.linspace(1, 0, min(_FADE, len(piece)), dtype=np.float32)
            mono[:_FADE] += fade * (piece[:_FADE] @ (before - self._weights))
        self._started = True
        return mono

    def _listen(self, some: np.ndarray) -> None:
        held = self._unjudged = np.hstack([self._unjudged, some])
        if (new := held[:, self._compared :]).shape[1] >= _ENOUGH:
            new = new - new.mean(axis=1, keepdims=True, dtype=np.float64)
            self._covariance += new @ new.T
            self._signs, self._compared = _polarities(self._covariance, self._signs), held.shape[1]
            self._weights = np.where(self._signs < 0, -self._even, self._even)
        if runs := held.shape[1] // (_RUN * _FRAME):
            self._unjudged, self._compared = held[:, :0], 0
            frames = held[:, : runs * _RUN * _FRAME].reshape(len(held), runs, _RUN, _FRAME)
            # The first two bins hold the DC offset.
            spectra = np.fft.rfft(frames * _WINDOW, norm="forward")[..., 2:]
            power = _power(spectra)
            if _lost(spectra, power, self._weights) > _AUDIBLE:
                tilts = self._tilts(power.sum(axis=(1, 2)))
                self._weights = min(tilts, key=lambda tilt: _lost(spectra, power, tilt))
                self._tilted = True

    def _tilts(self, power: np.ndarray) -> list[np.ndarray]:
        """Uneven weights, which favour the quieter side. Any two channels differ in one of them."""
        numbers = np.arange(len(power))
        sides = [1 - 2 * (numbers >> bit & 1) for bit in range(int(numbers[-1]).bit_length())]
        tilts = [1 + (_TILT if side @ power <= 0 else -_TILT) * side for side in sides]
        return [self._even * tilt.astype(np.float32) for tilt in tilts]


def _power(spectra: np.ndarray) -> np.ndarray:
    """Of each run of frames, at each frequency."""
    return (np.abs(spectra) ** 2).sum(axis=-2)


def _lost(spectra: np.ndarray, power: np.ndarray, weights: np.ndarray) -> float:
    """The share of the channels' power that lies where their mix cancels."""
    apart = np.tensordot(weights**2, power, 1)
    mixed = _power(np.tensordot(weights, spectra, 1))
    return float(apart[mixed < _CANCELLED * apart].sum() / (apart.sum() or 1))


def _polarities(covariance: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """1 or -1 for each channel, or 0 while it has been silent. `signs` are the last ones."""
    power = covariance.diagonal()
    loudest = power.argmax()
    agreement = covariance[loudest] * (signs[loudest] or 1)
    clear = np.abs(agreement) > _CLEAR * np.sqrt(power * power[loudest])
    return np.where(clear | (signs == 0), np.sign(agreement), signs)
