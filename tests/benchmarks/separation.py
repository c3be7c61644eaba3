"""How well `mirost separate` recovers known parts, beside crossover filters.

python tests/benchmarks/separation.py SCORES [RECORDINGS] [--recipe NAME]
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
import soundfile
from mixtures import RATE, mixtures, sdr

import mirost
from mirost.cli.tables import echo_table
from mirost.notes import midi_to_hz


def crossover(mix, midi):
    """A brick wall with no phase shift, which scores a decibel above Linkwitz-Riley's slope."""
    low = np.fft.rfftfreq(len(mix), 1 / RATE) < midi_to_hz(midi)
    return np.fft.irfft(np.fft.rfft(mix, axis=0) * low[:, None], len(mix), axis=0)


def mean_sdr(low, high, estimate):
    return (sdr(low, estimate) + sdr(high, low + high - estimate)) / 2


def right_side(parts, split):
    """The share of the notes found in each part that lie on its side of the split."""
    low, high = (mirost.transcribe(one, sample_rate=parts.sample_rate).midi for one in parts[:2])
    return [100 * np.mean(side) if len(side) else np.nan for side in (low <= split, high > split)]


def on_mixtures(options):
    rows = defaultdict(list)
    for kind, split, low, high in mixtures(options.scores, options.soundfont, 4, options.seed):
        mix = low + high
        parts = mirost.separate(mix, range(split + 1), sample_rate=RATE, recipe=options.recipe)
        filters = [mean_sdr(low, high, crossover(mix, split + 0.5 + n)) for n in range(-2, 13, 2)]
        row = [mean_sdr(low, high, parts.part), filters[1], max(filters)]
        row += right_side(parts, split)
        rows[kind].append(row)
    rows["all"] = every = [row for some in rows.values() for row in some]
    header = ["mixtures", "SDR", "crossover", "best crossover", "low right %", "high right %"]
    echo_table(header, [[kind, *np.nanmean(some, axis=0)] for kind, some in rows.items()])
    for name, column in (("crossover", 1), ("best crossover", 2)):
        print(f"Beats the {name} on {sum(row[0] > row[column] for row in every)} of {len(every)}.")


def on_recordings(options):
    shares, recalls = [], []
    for path in sorted(options.recordings.glob("*.flac")):
        parts = mirost.separate(path, "21-59", recipe=options.recipe)
        assert sdr(soundfile.read(path, always_2d=True)[0], parts.part + parts.rest) > 40
        shares.append(right_side(parts, 59))
        truth, whole = mirost.read_notes(path.with_suffix(".tsv")), mirost.transcribe(path)
        recalls.append([])
        for low, samples in ((True, parts.part), (False, parts.rest)):
            wanted = mirost.Notes(note for note in truth if (note.midi <= 59) == low)
            for found in (mirost.transcribe(samples, sample_rate=parts.sample_rate), whole):
                recall = mirost.evaluate(wanted, found)["onset_recall"] if len(wanted) else np.nan
                recalls[-1].append(100 * recall)
    columns = np.nanmean(shares, 0), np.nanmin(shares, 0), *np.nanmean(recalls, 0).reshape(2, 2).T
    header = ["part", "right side %", "worst file %", "recall %", "recall unseparated %"]
    echo_table(header, list(zip(("low", "high"), *columns, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scores", type=Path, help="folders of MIDI files, as for training")
    parser.add_argument("recordings", type=Path, nargs="?", help="NAME.flac with NAME.tsv")
    parser.add_argument("--recipe", default="default")
    parser.add_argument("--soundfont", default="/usr/share/sounds/sf2/TimGM6mb.sf2")
    parser.add_argument("--seed", type=int, default=2, help="1, with FluidR3, picked the constants")
    options = parser.parse_args()
    on_mixtures(options)
    if options.recordings:
        on_recordings(options)
