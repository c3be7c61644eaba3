"""Writing sound files piece by piece."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import soundfile

from mirost.errors import MirostError, RecipeError
from mirost.files.atomic import atomic_output

_EXTENSIONS = (".wav", ".flac", ".aiff", ".ogg", ".mp3")
_EXACT = {".wav": "FLOAT", ".flac": "PCM_24", ".aiff": "PCM_24"}
_COMMENT = "Made by mirost"
_WAV_SAMPLES = 1e9  # more may pass the 4 GB that a plain WAV header can count
_PIECE = 1 << 14  # samples at a time; the Vorbis encoder keeps them on the stack


def check_sound_name(path: Path) -> None:
    """Refuse an extension that names no format that can be written."""
    if path.suffix.lower() not in _EXTENSIONS:
        raise RecipeError(
            f"Cannot write sound as {path}; end the name in {', '.join(_EXTENSIONS)}."
        )


def is_own_sound(path: Path) -> bool:
    """Whether `sound_output` wrote this file, in any release."""
    with suppress(OSError, soundfile.LibsndfileError), path.open("rb") as file:
        return soundfile.SoundFile(file).comment == _COMMENT
    return False


@contextmanager
def sound_output(
    path: Path,
    rate: float,
    channels: int,
    seconds: float | None,
    inputs: Iterable[Path] = (),
    *,
    exact: bool = False,
    purpose: str = "",
) -> Iterator[Callable[[np.ndarray], None]]:
    """Yield a function that appends samples x channels. `seconds` is about how long it will be.

    With `exact`, rounding stays far below even a quiet recording, if the format allows that.
    `purpose` is that of `atomic_output`.
    """
    check_sound_name(path)
    form, subtype = path.suffix[1:].upper(), _EXACT.get(path.suffix.lower()) if exact else None
    if form == "WAV" and (seconds or 0) * rate * channels > _WAV_SAMPLES:
        form = "RF64"

    def append(samples: np.ndarray) -> None:
        for start in range(0, len(samples), _PIECE):
            sound.write(samples[start : start + _PIECE])

    with atomic_output(path, inputs, purpose=purpose) as scratch, scratch.open("w+b") as file:
        try:
            sound = soundfile.SoundFile(
                file.fileno(), "w", round(rate), channels, subtype, format=form, closefd=False
            )
        except soundfile.LibsndfileError:
            raise RecipeError(
                f"{path} cannot hold {channels} channels at {rate:g} Hz; use .wav."
            ) from None
        try:
            with sound:
                sound.comment = _COMMENT
                yield append
        except soundfile.LibsndfileError as error:
            raise MirostError(f"Cannot write {path}: {error.error_string}") from None
