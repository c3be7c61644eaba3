import time

import librosa
import numpy as np
import pytest

import mirost
from mirost.core.recipe import Recipe
from mirost.frontends import compiling
from mirost.plugins import load_plugins

RATE = 16_000
TIME = np.arange(14 * RATE) / RATE  # more than one block

pytestmark = pytest.mark.filterwarnings("ignore:librosa is compiling")


def test_vqt_in_blocks_is_librosas_of_the_whole_and_reads_amplitudes():
    sound = 0.5 * np.sin(2 * np.pi * 55 * TIME) + 0.2 * np.sin(2 * np.pi * 880 * TIME) * (TIME > 12)
    found = mirost.spectra(sound, sample_rate=RATE, recipe={"frontend": "vqt"})
    assert found.values[[36, 180], 410] == pytest.approx([0.5, 0.2], rel=0.03)
    options = {"fmin": 27.5, "n_bins": len(found.axis), "bins_per_octave": 36, "gamma": 5}
    whole = np.abs(librosa.vqt(sound, sr=RATE, **options))[180]
    np.testing.assert_allclose(found.values[180] / 0.2, whole / whole[410], atol=0.03)


def test_the_harmonic_part_keeps_a_tone_and_drops_clicks():
    sound = 0.1 * np.sin(2 * np.pi * 1000 * TIME[: 3 * RATE])
    sound[RATE // 2 :: RATE // 2] = 1
    both, steady = (
        mirost.spectra(sound, sample_rate=RATE, recipe={"frontend": name})[10:-10]
        for name in ("stft", "harmonic")
    )
    tone, high = both.axis == 1000, both.axis > 2000
    assert steady.values[tone].mean() == pytest.approx(both.values[tone].mean(), rel=0.02)
    assert steady.values[high].sum() < 0.1 * both.values[high].sum()


def test_a_long_wait_is_explained_while_it_lasts(monkeypatch):
    monkeypatch.setattr(compiling, "_PATIENCE", 0)
    with (
        pytest.warns(mirost.MirostWarning, match="compiling") as heard,
        compiling.saying_so_if_slow(),
    ):
        for _ in range(1000):
            if not heard:
                time.sleep(0.01)


def test_no_shipped_recipe_uses_them():
    registry = load_plugins()
    frontends = [
        Recipe.load(name, registry).choices.get("frontend") for name in registry.offers("recipe")
    ]
    assert not {one.name for one in frontends if one} & {"vqt", "harmonic"}
