"""Beats, downbeats, metre and key on annotated music, and what finding them costs.

python tests/benchmarks/beats.py FOLDER... [--recipe song] [--each]
python tests/benchmarks/beats.py --speed RECORDING

A folder holds NAME.beats.tsv beside a recording NAME.*, or else beside its notes NAME.tsv, and
perhaps signatures.tsv with the columns name, metre and key (sharps; flats are negative).
"""

import argparse
import csv
import time
from pathlib import Path

import numpy as np
import soundfile

import mirost


def heard(labels, recipe):
    name = labels.name.removesuffix(".beats.tsv")
    for sound in labels.parent.glob(f"{name}.*"):
        if sound.suffix not in (".tsv", ".lab"):
            refined = {"extends": recipe, "refiners": ["beats", "key"]}
            return name, mirost.transcribe(sound, recipe=refined)
    return name, mirost.refine(labels.with_name(f"{name}.tsv"), ["beats", "key"])


def accuracy(folder, recipe, each):
    listed = folder / "signatures.tsv"
    lines = listed.read_text(encoding="utf-8").splitlines() if listed.exists() else []
    signatures = {row["name"]: row for row in csv.DictReader(lines, delimiter="\t")}
    rows = []
    for labels in sorted(folder.glob("*.beats.tsv")):
        name, notes = heard(labels, recipe)
        scores = mirost.evaluate(labels, notes, evaluator="beats")
        row = {key: scores[key] for key in ("beat_f1", "downbeat_f1", "beat_amlt")}
        if metre := signatures.get(name, {}).get("metre"):
            row["metre"] = str(notes.beats.metre) == metre
        if sharps := signatures.get(name, {}).get("key"):
            row["key"] = (notes.key.sharps - int(sharps)) % 12 == 0
        rows.append(row)
        if each:
            report(f"  {name}", row)
    report(folder.name, {key: np.mean([row[key] for row in rows]) for key in rows[0]})


def report(name, scores):
    print(f"{name:32}", *(f"{key} {value:.3f}" for key, value in scores.items()), sep="  ")


def cpu_seconds(job, *arguments, **options):
    start = time.process_time()
    job(*arguments, **options)
    return time.process_time() - start


def speed(recording, recipe):
    samples, rate = soundfile.read(recording, dtype="float32", always_2d=True)
    sound = np.resize(samples.mean(axis=1), 360 * rate)
    recipes = recipe, {"extends": recipe, "refiners": ["beats", "key"]}
    notes = mirost.transcribe(sound[: 30 * rate], sample_rate=rate, recipe=recipes[1])
    plain, refined = (
        cpu_seconds(mirost.transcribe, sound, sample_rate=rate, recipe=one) for one in recipes
    )
    print(f"Six minutes of sound: {plain:.2f} s of CPU, and {refined:.2f} s with beats and key")
    for minutes in (6, 60):
        starts = range(0, 60 * minutes, 30)
        long = mirost.Notes((on + at, off + at, *rest) for at in starts for on, off, *rest in notes)
        seconds = cpu_seconds(mirost.refine, long, "beats")
        print(f"{minutes} minutes of notes: {seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--recipe", default="default")
    parser.add_argument("--each", action="store_true", help="print every file's scores")
    parser.add_argument("--speed", type=Path, metavar="RECORDING")
    given = parser.parse_args()
    for folder in given.folders:
        accuracy(folder, given.recipe, given.each)
    if given.speed:
        speed(given.speed, given.recipe)
