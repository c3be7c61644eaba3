"""Results to look at and to listen to."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from mirost.api.arguments import FilePath, as_source, pipeline_for
from mirost.core.data import Activations, Signal, Spectra
from mirost.errors import RecipeError
from mirost.notes import Notes


def plot(
    result: Notes | Spectra | Activations,
    path: FilePath | None = None,
    *,
    recording: FilePath | np.ndarray | None = None,
    sample_rate: float | None = None,
    reference: Notes | None = None,
    title: str = "",
) -> Any:
    """Draw a result, and return the matplotlib figure. With a `path`, it is saved there too.

    Notes are drawn as a piano roll, over the spectrogram of their `recording` if that is given.
    With a `reference`, they are marked as hit, false or missed. An alignment is drawn with its
    tempo and its mistakes. It needs the extra ``plot``.

    >>> figure = mirost.plot(mirost.transcribe("song.flac"), recording="song.flac")
    >>> figure.axes[0].get_xlabel()
    'seconds'
    """
    from mirost.pictures.alignment import draw_alignment
    from mirost.pictures.roll import draw_roll
    from mirost.pictures.values import draw_values

    target = None if path is None else Path(path)
    if isinstance(result, Spectra | Activations):
        return draw_values(target, result, title)
    if not isinstance(result, Notes):
        raise RecipeError(f"Only notes, spectra and activations are drawn, not {result!r:.40}.")
    if "status" in result.columns and len(result) and reference is None:
        return draw_alignment(target, result, title)
    if recording is None:
        return draw_roll(target, result, None, title, reference)
    pipeline = pipeline_for("default", (), cache=True, jobs=None)
    source = as_source(recording, sample_rate, pipeline.recipe)
    inputs = [source] if isinstance(source, Path) else []
    return draw_roll(target, result, pipeline.spectra(source), title, reference, inputs)


def sonify(
    notes: Notes,
    path: FilePath | None = None,
    *,
    recording: FilePath | np.ndarray | None = None,
    sample_rate: float | None = None,
) -> tuple[np.ndarray, int]:
    """Play notes, with a click on any beats, and return the samples and their rate.

    With a `recording`, the samples are in two columns: the recording on the left, and the notes on
    the right. With a `path`, they are saved there too.

    >>> samples, rate = mirost.sonify(mirost.Notes([(0, 1, 69)]))
    >>> round(np.abs(np.fft.rfft(samples, rate)).argmax() / 10) * 10
    440
    """
    from mirost.sound.files import sound_output
    from mirost.sound.sonify import RATE, beside_recording, on_their_own

    inputs = []
    if recording is None:
        samples = on_their_own(notes)
    else:
        pipeline = pipeline_for("default", (), cache=False, jobs=None)
        source = as_source(recording, sample_rate, pipeline.recipe)
        inputs = [source] if isinstance(source, Path) else []
        signal = pipeline.open(source)
        assert isinstance(signal, Signal)
        samples = np.concatenate([np.zeros((0, 2)), *beside_recording(notes, signal)])
    if path is not None:
        channels, seconds = 1 if recording is None else 2, len(samples) / RATE
        with sound_output(Path(path), RATE, channels, seconds, inputs) as append:
            append(samples)
    return samples, RATE
