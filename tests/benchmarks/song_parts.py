"""How well `mirost separate --part` recovers a song's parts.

python tests/benchmarks/song_parts.py [--songs MIXES --stems voice=FOLDER ...] [--bands MIDI_FILES]
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
import soundfile
import soxr
from mixtures import RATE, SECONDS, render, sdr

import mirost
from mirost.cli.tables import echo_table
from mirost.notes.parts import is_drum, programs


def recorded(songs, stems):
    """Mixes, each with the recording of one of its parts that has the same name."""
    for part, folder in (stem.split("=", 1) for stem in stems):
        for path in sorted(Path(folder).glob("*.flac")):
            if (songs / path.name).exists():
                stem, mix = (mono(one) for one in (path, songs / path.name))
                mix, stem = mix[: len(stem)], stem[: len(mix)]
                # A track that was delayed or processed for the mix cannot be compared with it.
                if scale_free_sdr(stem, mix) > -10:
                    yield f"{part}, recorded", part, mix, stem


def mono(path):
    sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return soxr.resample(sound.mean(axis=1), rate, RATE)


def rendered(bands, soundfont, count=6):
    """Excerpts of General MIDI arrangements that have drums, a bass and more."""
    for path in sorted(bands.rglob("*.mid"))[::5]:
        notes = mirost.read_notes(path, drums=True)
        notes = notes[(notes.onset >= 30) & (notes.onset < 30 + SECONDS)]
        notes = notes.replace(
            onset=notes.onset - 30, offset=notes.offset.clip(max=45) - 30, pedal=None, beats=None
        )
        drums = is_drum(notes)
        bass = ~drums & (programs(notes) // 8 == 4)
        rows = {"drums": drums, "bass": bass, "other": ~drums & ~bass}
        if count and all(one.sum() > 10 for one in rows.values()):
            count -= 1
            stems = {
                part: render(notes[one], None, soundfont).mean(1) for part, one in rows.items()
            }
            for part, stem in stems.items():
                yield f"{part}, rendered", part, sum(stems.values()), stem


def scale_free_sdr(true, estimate):
    """A stem's gain in its mix is not known, so it is fitted."""
    return float(sdr(true * (true @ estimate) / (true @ true), estimate + 1e-12))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--songs", type=Path, help="a folder of NAME.flac")
    parser.add_argument("--stems", nargs="*", default=[], help="PART=FOLDER, with NAME.flac")
    parser.add_argument("--bands", type=Path, help="a folder of General MIDI files")
    parser.add_argument("--soundfont", default="/usr/share/sounds/sf2/TimGM6mb.sf2")
    options = parser.parse_args()
    cases = [*recorded(options.songs, options.stems)]
    cases += rendered(options.bands, options.soundfont) if options.bands else []
    scores = defaultdict(list)
    for label, part, mix, stem in cases:
        found = mirost.separate(mix, part=part, sample_rate=RATE).part[:, 0]
        scores[label].append([scale_free_sdr(stem, one) for one in (mix, found)])
    rows = [
        [label, len(some), *np.mean(some, 0), np.diff(some).min()] for label, some in scores.items()
    ]
    echo_table(["part", "clips", "SI-SDR of the mix", "separated", "least gain"], rows)
