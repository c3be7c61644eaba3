"""Variants of the network, trained on the same clips for the same steps."""

import subprocess
import time

import numpy as np
import torch
from bench import SOUNDFONTS, WORK
from pages import figure
from processes import mirost_command
from torch.nn import functional

import mirost
from mirost.core.data import join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.decoders.onsets import Onsets
from mirost.learning.layers import FLOOR, GAIN, Convolution, Transport
from mirost.learning.network import LONG_STARTS, Network
from mirost.learning.optimise import Optimiser
from mirost.learning.shards import from_shards, mean_loss
from mirost.model.inputs import LOWEST_NOTE, NOTES, compress, local_level
from mirost.notes import note_name
from mirost.plugins import load_plugins

CLIPS, STEPS = 2000, 1500
SETS = "piano", "ensemble", "guitar", "voice"


class Frozen(Network):
    """The profiles stay as they start: single partials and combs."""

    def __init__(self):
        super().__init__()
        for transport in (self.long, self.short):
            transport.profiles.register_hook(torch.zeros_like)


class SecondTransport(Network):
    """After the first block, notes compete for their bins under a predicted scaling."""

    def __init__(self):
        super().__init__()
        self.scaling = Convolution(self.width, 1, size=(1, 1), gain=0.3)
        self.again = Transport([LONG_STARTS[n] for n in (0, 3, 5, 6, 7, 8, 9, 20)])
        self.merge = Convolution(8, self.width, size=(1, 1), gain=0.3)

    def widen(self, x, heard):
        scaling = self.scaling(x)[:, 0].sigmoid()
        claimed = scaling @ self.again.plan(slice(1))[..., 0].T
        mass = self.again(heard[:, :, 0] / (claimed + 0.02)) * scaling[..., None]
        return super().widen(x, heard) + self.merge(torch.log(mass + 0.02).permute(0, 3, 1, 2))


class NoTransport(Network):
    """Each note gets as many channels as before, but they are just the bins around it."""

    def features(self, heard, carried):
        levels = torch.log(GAIN * functional.pad(heard, (10, 10)) + FLOOR)
        around = levels.unfold(-1, 22, 3)[:, :, :, :NOTES]
        register = self.register[:, None].expand(*heard.shape[:2], NOTES, 1)
        channels = [around[:, :, 0], around[:, :, 1, :, 7:16], register]
        return torch.cat(channels, dim=-1).permute(0, 3, 1, 2)


VARIANTS = {
    "Learned cost, as shipped": Network,
    "Frozen cost": Frozen,
    "With a second transport": SecondTransport,
    "No transport": NoTransport,
    "Twice as wide": lambda: Network(width=64),
}


def onset_f1(network, recording, pipeline):
    spectra = join(pipeline.spectra(recording))
    level = local_level(spectra.values.T, live=False)
    heard = np.stack([compress(w.T, level) for w in (spectra.values, spectra.layers["short"])], 1)
    with torch.no_grad():
        onset, sounding, _, loudness = network(torch.tensor(heard)[None])[0].sigmoid().numpy().T
    names = [note_name(LOWEST_NOTE + row) for row in range(NOTES)]
    layers = {"onset": onset, "amplitude": loudness}
    notes = Onsets()(
        iter([mirost.Activations(sounding, names, times=spectra.times, layers=layers)])
    )
    return mirost.evaluate(recording.with_suffix(".tsv"), notes)["onset_f1"]


def rendered_clips(bench):
    """The shards to train on, and the clips of a held-out soundfont."""
    folder, material = WORK / "ablation", bench.data / "training"
    words = ["--scores", material / "midi", "--samples", material / "samples", "--work", folder]
    for name in ("FluidR3_GM", "TimGM6mb"):
        words += ["--soundfont", SOUNDFONTS / f"{name}.sf2"]
    words += ["--hold-out", "TimGM6mb", "--clips", str(CLIPS), "--steps", "1", "--jobs", "1"]
    subprocess.run(mirost_command("train", "-o", WORK / "unused.npz", *words), check=True)
    (held_out,) = map(np.load, folder.glob("held-out-*.npy"))
    return [np.load(path, mmap_mode="r") for path in sorted(folder.glob("clips-*.npy"))], held_out


def accuracy(bench):
    shards, held_out = rendered_clips(bench)
    pipeline = Pipeline(Recipe.load("default", load_plugins()), jobs=1)
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)
    yield "Variant", "Training, processor seconds", "Held-out loss", *(f"`{one}`" for one in SETS)
    for name, variant in VARIANTS.items():
        torch.manual_seed(0)
        network, began = variant(), time.process_time()
        list(Optimiser(network, STEPS).run(from_shards(network, shards), seed=0))
        cells = [round(time.process_time() - began), figure(mean_loss(network, held_out), 4)]
        for sounds in map(bench.sounds, SETS):
            cells.append(np.mean([onset_f1(network, sound, pipeline) for sound in sounds]))
        yield name, *cells
