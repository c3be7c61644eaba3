"""The paper's third experiment: following one piano note while its partials beat."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mirost.comparing.grid import expand
from mirost.core.data import Activations, Signal, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.errors import MirostError, RecipeError
from mirost.experiments.maps import METHODS
from mirost.experiments.report import NAMES, Report
from mirost.notes import midi_to_hz, note_name
from mirost.notes.frames import target_pitches
from mirost.plugins import load_plugins

_PAPER = {"plca": "slips from 50 to 62", "ost_e": "keeps 50"}
_AUDIBLE = 0.01  # of the loudest frame
_SECONDS = 4
# For each partial: its amplitude, its decay in 1/s, and the beat between its two strings in Hz.
_PARTIALS = [
    (1.0, 0.9, 0.5),
    (0.9, 0.5, 0.1),
    (0.5, 1.1, 0.55),
    (0.4, 0.8, 0.9),
    (0.25, 1.4, 1.3),
    (0.2, 1.2, 1.1),
]


def run(recording: Path | None = None, midi: int = 50) -> Report:
    """In how many of the audible frames each method's largest activation is the note played.

    Each runs as its recipe has it, and with the point of its grid for MAPS that is best here.
    """
    recipes = {method: Recipe.load(method, load_plugins()) for method in _PAPER}
    spectra = join(Pipeline(recipes["ost_e"]).spectra(recording or _tone(midi)))
    loudness = spectra.values.sum(axis=0)
    if not (audible := loudness > _AUDIBLE * loudness.max()).any():
        raise MirostError(f"{recording} is silent; give a recording of one note.")

    def follow(method: str, settings: dict[str, Any]) -> tuple[dict[str, Any], Activations]:
        activations = join(Pipeline(recipes[method].set(settings)).activations(spectra))
        if midi not in (pitches := target_pitches(activations)):
            raise RecipeError(f"--midi {midi} is not a note from {pitches[0]} to {pitches[-1]}.")
        heard = pitches[activations.values.argmax(axis=0)][audible]
        slips = heard[heard != midi]
        slip = int(np.bincount(slips).argmax()) if len(slips) else None
        kept = float(np.mean(heard == midi))
        return {"method": method, "options": settings, "kept": kept, "slips_to": slip}, activations

    runs = {}
    for method, recipe in recipes.items():
        tried = [follow(method, one.settings) for one in expand({"": recipe}, METHODS[method][1])]
        runs[f"{NAMES[method]}, as its recipe"] = follow(method, {})
        runs[f"{NAMES[method]}, at its best"] = max(tried, key=lambda one: one[0]["kept"])

    def draw(figure: Any) -> None:
        names = list(runs)
        plots = figure.subplot_mosaic([["partials"] * 2, names[::2], names[1::2]])
        for partial in range(1, len(_PARTIALS) + 1):
            near = np.abs(spectra.axis / midi_to_hz(midi) - partial) < 0.25
            level = spectra.values[near].max(axis=0, initial=1e-12) / spectra.values.max()
            plots["partials"].plot(spectra.times, 20 * np.log10(level), label=partial)
        plots["partials"].set(title="Partials", ylabel="dB", ylim=(-60, 10), xmargin=0)
        plots["partials"].legend(ncols=len(_PARTIALS))
        for name, (_, activations) in runs.items():
            shares = activations.values * audible / np.where(audible, loudness, 1)
            plots[name].pcolormesh(spectra.times, target_pitches(activations), shares, cmap="magma")
            plots[name].set(title=name, xlabel="seconds", ylabel="MIDI")

    return Report(
        {"midi": midi, "runs": [figures for figures, _ in runs.values()], "paper": _PAPER},
        f"{recording or 'A synthetic beating tone'}, {note_name(midi)} (MIDI {midi})",
        ["method", "share of frames kept", "slips most to", "in the paper"],
        [
            [name, one["kept"], one["slips_to"] or "-", _PAPER[one["method"]]]
            for name, (one, _) in runs.items()
        ],
        draw,
        inches=(10, 8),
    )


def _tone(midi: int) -> Signal:
    def read(rate: int) -> Iterator[np.ndarray]:
        time, tone = np.arange(_SECONDS * rate) / rate, np.zeros(_SECONDS * rate)
        for partial, (amplitude, decay, beat) in enumerate(_PARTIALS, 1):
            hertz = partial * midi_to_hz(midi) * np.sqrt(1 + 1e-4 * partial**2)  # a stiff string
            strings = np.sin(2 * np.pi * hertz * time) + 0.9 * np.sin(
                2 * np.pi * (hertz + beat) * time
            )
            tone += amplitude * np.exp(-decay * time) * strings * (hertz < rate / 2)
        yield (tone / 6).astype(np.float32)

    return Signal(read)
