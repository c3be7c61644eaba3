"""The network with and without transport, trained on the same clips for the same steps."""

import subprocess

import numpy as np
import torch
from bench import SOUNDFONTS, WORK, code_digest
from pages import figure
from processes import mirost_command
from torch.nn import functional

import mirost
from mirost.core.data import join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.decoders.onsets import Onsets
from mirost.learning.layers import FLOOR, GAIN
from mirost.learning.network import Network
from mirost.learning.optimise import Optimiser
from mirost.learning.shards import from_shards, mean_loss
from mirost.model.inputs import LOWEST_NOTE, NOTES, compress, local_level
from mirost.notes import note_name
from mirost.plugins import load_plugins

CLIPS, STEPS = 2000, 1500
FOLDER = WORK / "ablation" / code_digest("learning")
SETS = "piano", "ensemble", "tab", "singing"


class NoTransport(Network):
    """Each note gets as many channels as before, but they are just the bins around it."""

    def features(self, heard, carried):
        levels = torch.log(GAIN * functional.pad(heard, (10, 10)) + FLOOR)
        around = levels.unfold(-1, 22, 3)[:, :, :, :NOTES]
        register = self.register[:, None].expand(*heard.shape[:2], NOTES, 1)
        channels = [around[:, :, 0], around[:, :, 1, :, 7:16], register]
        return torch.cat(channels, dim=-1).permute(0, 3, 1, 2)


VARIANTS = {"With transport": Network, "Without": NoTransport}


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
    material = bench.data / "training"
    words = ["--scores", material / "midi", "--samples", material / "samples", "--work", FOLDER]
    for name in ("FluidR3_GM", "TimGM6mb"):
        words += ["--soundfont", SOUNDFONTS / f"{name}.sf2"]
    words += ["--hold-out", "TimGM6mb", "--clips", str(CLIPS), "--steps", "1", "--jobs", "1"]
    subprocess.run(mirost_command("train", "-o", WORK / "unused.npz", *words), check=True)
    (held_out,) = map(np.load, FOLDER.glob("held-out-*.npy"))
    return [np.load(path, mmap_mode="r") for path in sorted(FOLDER.glob("clips-*.npy"))], held_out


def trained(variant, shards):
    """The network, from its checkpoint if it has one."""
    torch.manual_seed(0)
    optimiser = Optimiser(network := variant(), STEPS)
    if (checkpoint := FOLDER / f"{variant.__name__}.npz").exists():
        optimiser.resume(checkpoint)
    for _ in optimiser.run(from_shards(network, shards), seed=0):
        if optimiser.step % 100 == 0:
            optimiser.save(checkpoint)
    return network


def accuracy(bench):
    shards, held_out = rendered_clips(bench)
    pipeline = Pipeline(Recipe.load("default", load_plugins()), jobs=1)
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)
    yield "Variant", "Held-out loss", *(f"`{one}`" for one in SETS)
    for name, variant in VARIANTS.items():
        network = trained(variant, shards)
        scores = (
            np.mean([onset_f1(network, sound, pipeline) for sound in sounds])
            for sounds in map(bench.sounds, SETS)
        )
        yield name, figure(mean_loss(network, held_out), 4), *scores
