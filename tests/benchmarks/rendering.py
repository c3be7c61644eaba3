"""Sound with known notes, by FluidSynth: whole performances, and scores cut in two at a pitch."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from bench import SOUNDFONTS, WORK

import mirost

RATE, SECONDS = 44_100, 12
SOUNDFONT = SOUNDFONTS / "TimGM6mb.sf2"
# A folder of scores, and General MIDI programs for the low part and the high part.
KINDS = {
    "Piano": ("vienna4x22", [(0, 0)]),
    "Songs, on two instruments": ("openscore_lieder", [(0, 73), (24, 71), (0, 40), (4, 56)]),
    "Cello and violin": ("openscore_quartets", [(42, 40)]),
}


def mixtures(scores, count=4, seed=2):
    """Yield the kind, the low part's highest note, and the two parts as stereo samples."""
    rng = np.random.default_rng(seed)
    for kind, (folder, programs) in KINDS.items():
        files = sorted((scores / folder).glob("*.mid"))
        for index, file in enumerate(rng.choice(files, count, replace=False)):
            notes = mirost.read_notes(file, pedal=True)
            start = notes.onset[rng.integers(len(notes) // 2)] - 0.2
            rows = [
                (onset - start, offset - start, midi, velocity)
                for onset, offset, midi, velocity in notes
                if start <= onset < start + SECONDS
            ]
            split = int(np.quantile([row[2] for row in rows], rng.uniform(0.3, 0.7)))
            halves = [r for r in rows if r[2] <= split], [r for r in rows if r[2] > split]
            pairs = zip(halves, programs[index % len(programs)], strict=True)
            yield (
                kind,
                split,
                *(render(mirost.Notes(half), program) for half, program in pairs),
            )


def render(notes, program):
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "part.mid"), Path(folder, "part.wav")
        mirost.save(notes, score, recipe={"writer": {"name": "midi", "program": program}})
        options = f"-niq -r {RATE} -O float -o synth.dynamic-sample-loading=1 -F".split()
        subprocess.run(
            ["fluidsynth", *options, sound, SOUNDFONT, score], check=True, capture_output=True
        )
        return soundfile.read(sound, SECONDS * RATE, dtype="float32", fill_value=0)[0]


def takes(bench, *, pedal=True):
    """A folder of five piano performances as a soundfont plays them, with their notes.

    These last as long as they sound or, without `pedal`, as long as their keys are down.
    """
    (folder := WORK / ("takes" if pedal else "takes-by-keys")).mkdir(parents=True, exist_ok=True)
    for path in sorted((bench.data / "training/midi/vienna4x22").glob("*.mid"))[::22]:
        if not (sound := folder / f"{path.stem}.flac").exists():
            font = SOUNDFONTS / "FluidR3_GM.sf2"
            subprocess.run(["fluidsynth", "-niq", "-F", sound, font, path], check=True)
            notes = mirost.read_notes(path, pedal=pedal)
            mirost.save(
                notes[notes.onset < soundfile.info(sound).duration], sound.with_suffix(".tsv")
            )
    return folder


def sdr(true, estimate):
    """The energy of a part over that of the error, in dB."""
    return 10 * np.log10(np.sum(true**2) / np.sum((true - estimate) ** 2))
