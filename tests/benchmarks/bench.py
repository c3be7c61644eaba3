"""What every table's function is given: the data, the options, and shared transcriptions."""

import csv
import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pages import CHECKOUT

import mirost

WORK = CHECKOUT / "build" / "benchmarks"
SOUNDFONTS = Path("/usr/share/sounds/sf2")


@dataclass(frozen=True)
class Bench:
    data: Path
    peers: bool = False  # whether other tools may be installed and run

    @property
    def music(self):
        return self.data / "music"

    def sounds(self, name):
        """A set's recordings, in alphabetical order."""
        folder = self.music / name
        return sorted(path for path in folder.iterdir() if path.suffix in (".flac", ".ogg"))

    def notes(self, sound, recipe="default", plugins=()):
        """A recording's notes. Each is transcribed once for all tables, until the code changes."""
        path = WORK / "notes" / f"{digest(code_digest(), sound, recipe)}.json"
        if not path.exists():
            mirost.save(mirost.transcribe(sound, recipe=recipe, plugins=plugins, jobs=1), path)
        return mirost.load(path)


def with_refiners(*refiners, recipe="default"):
    return {"extends": recipe, "refiners": list(refiners)}


def digest(*things):
    return hashlib.sha256(repr(things).encode()).hexdigest()[:16]


@functools.cache
def code_digest(folder=""):
    """A name for the present state of the recipes, and of the package or one of its folders."""
    package = Path(mirost.__file__).parent
    paths = sorted([*(package / folder).rglob("*"), *package.with_name("configs").rglob("*")])
    files = [path for path in paths if path.is_file() and path.suffix != ".pyc"]
    return digest(*(hashlib.sha256(path.read_bytes()).digest() for path in files))


def read_rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def means_of_halves(values):
    """The mean of all files, of the half that picked the constants, and of the other half."""
    return [np.mean(some, axis=0) for some in (values, values[::2], values[1::2] or [np.nan])]
