"""Score the recipes `song` and `melody`, beside the default and Basic Pitch.

    python tests/benchmarks/songs.py MUSIC [--basic-pitch PROGRAM]

MUSIC has the folders song, singing, bass, drums and piano that docs/benchmarks.md describes.
"""

import argparse
import functools
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import mirost

BASS_SECONDS, HIGHEST_BASS = 20, 50


def by_basic_pitch(program, recordings):
    found = {}
    for folder in {path.parent for path in recordings}:
        paths = [path for path in recordings if path.parent == folder]
        with tempfile.TemporaryDirectory() as out:
            subprocess.run([program, out, *paths], check=True, capture_output=True)
            found |= {p: mirost.read_notes(Path(out, f"{p.stem}_basic_pitch.mid")) for p in paths}
    return found.get


def part_f1(labels, notes, part, tolerance=0.1):
    """Notes that have no parts all count as this one."""
    evaluator = {"name": "parts", "part": part, "onset_tolerance": tolerance}
    return mirost.evaluate(labels, notes, evaluator=evaluator)[f"{part}_f1"]


def measures(music, transcribe):
    """For each measure, its value on each clip."""
    songs, singing = (sorted((music / name).glob("*.flac")) for name in ("song", "singing"))
    mixes = [path for path in [*songs, *(music / "drums").glob("*.flac")] if "mdb_" in path.name]

    def bass(path):
        notes = transcribe(path)
        low = notes.midi <= HIGHEST_BASS if notes.part is None else notes.part == "bass"
        early = notes[low & (notes.onset < BASS_SECONDS)]
        return part_f1(music / "bass" / f"{path.stem}.tsv", early, "bass")

    def frames(path):
        scores = mirost.evaluate(path.with_suffix(".f0.tsv"), transcribe(path), evaluator="melody")
        return scores["overall_accuracy"]

    yield "Voice in a mix", [part_f1(p.with_suffix(".tsv"), transcribe(p), "voice") for p in songs]
    yield "Its frames", [frames(path) for path in songs if path.with_suffix(".f0.tsv").exists()]
    alone = [part_f1(p.with_suffix(".tsv"), transcribe(p), "voice", 0.05) for p in singing]
    yield "Voice alone", alone
    yield "Bass in a mix", [bass(path) for path in mixes]
    if transcribe(songs[0]).part is None:
        return
    drums = [
        mirost.evaluate(path.with_suffix(".drums.tsv"), transcribe(path), evaluator="drums")
        for path in mixes
    ]
    for name in ("drums", "kick", "snare", "hihat"):
        yield name.capitalize(), [one[f"{name}_f1"] for one in drums if f"{name}_f1" in one]
    for name in ("piano", "ensemble", "guitar", "violin"):
        parts = [transcribe(path).part for path in sorted((music / name).glob("*.flac"))]
        yield f"Share of {name} in other", [np.mean(part == "other") for part in parts]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("music", type=Path)
    parser.add_argument("--basic-pitch", type=Path, help="The program, as compare.py installs it.")
    arguments = parser.parse_args()
    tools = {
        recipe: functools.cache(functools.partial(mirost.transcribe, recipe=recipe))
        for recipe in ("song", "melody", "default")
    }
    if arguments.basic_pitch:
        folders = [arguments.music / name for name in ("song", "singing", "drums")]
        recordings = [path for folder in folders for path in folder.glob("*.flac")]
        tools["Basic Pitch"] = by_basic_pitch(arguments.basic_pitch, recordings)
    for tool, transcribe in tools.items():
        print(tool)
        for name, values in measures(arguments.music, transcribe):
            print(f"  {name:28} {np.mean(values):.3f}   worst clip {np.min(values):.2f}")


if __name__ == "__main__":
    main()
