"""A plugin whose stages stop at a known point, so that a test can strike exactly there."""

import os
import time
from dataclasses import replace
from pathlib import Path

import mirost
from mirost.readers.audio import Audio
from mirost.writers.table import Tsv


def halt(gate):
    """While the folder `gate` exists, leave this process's id in it and wait."""
    if os.path.isdir(gate):
        Path(gate, str(os.getpid())).touch()
    while os.path.isdir(gate):
        time.sleep(0.02)


def halting_reader(path, *, gate: str):
    """Halts near the end of files named "halt...", and dies of those named "crash..."."""
    if path.name.startswith("crash"):
        os._exit(9)
    if path.name.startswith("bug"):
        raise KeyError("surprise")
    signal = Audio()(path)

    def read(rate):
        yield from signal.read(rate)
        if path.name.startswith("halt"):
            halt(gate)

    return replace(signal, read=read)


class HaltingWriter(Tsv):
    """Halts with half a table on the disk."""

    def __init__(self, *, gate: str):
        self.gate = gate

    def __call__(self, notes, path):
        path.write_text("onset\toff")
        halt(self.gate)
        super().__call__(notes, path)


@mirost.hookimpl
def mirost_readers():
    return {"halting": halting_reader}


@mirost.hookimpl
def mirost_writers():
    return {"halting": HaltingWriter}
