import subprocess
import sys

import librosa
import numpy as np
import pytest
from tones import TUNE, render

import mirost
from mirost.core.data import join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.plugins import load_plugins

RATE = 16_000
FRONTENDS = [{"name": name} for name in ("stft", "cqt", "mel", "pitch")]
NOISE = np.random.default_rng(0).standard_normal(RATE, np.float32)


def analyse(audio, **frontend):
    pipeline = Pipeline(Recipe.load({"frontend": frontend}, load_plugins()), block=16)
    return join(pipeline.spectra(mirost.Signal(lambda rate: iter([audio.astype(np.float32)]))))


def test_the_stft_is_librosas():
    ours = analyse(NOISE, name="stft", window=0.064, overlap=0.75, fmin=1)
    theirs = np.abs(librosa.stft(NOISE, n_fft=1024, hop_length=256))
    np.testing.assert_allclose(ours.values * 256, theirs[1:], atol=1e-3)
    np.testing.assert_allclose(ours.axis, librosa.fft_frequencies(sr=RATE, n_fft=1024)[1:])
    np.testing.assert_allclose(ours.times, librosa.times_like(theirs, sr=RATE, hop_length=256))


def test_the_mel_spectrogram_is_librosas():
    ours = analyse(NOISE, name="mel", bands=64)
    theirs = librosa.feature.melspectrogram(
        y=NOISE, sr=RATE, hop_length=384, n_mels=64, fmin=20, power=1, norm=None
    )
    np.testing.assert_allclose(ours.values * 512, theirs, rtol=1e-3)


@pytest.mark.parametrize("octave", [12, 36])
def test_the_wavelets_are_librosas(octave):
    ours = analyse(NOISE, name="cqt", step=0.25, bins_per_octave=octave, fmin=220, window=2)
    hertz = librosa.cqt_frequencies(len(ours.axis), fmin=220, bins_per_octave=octave)
    wavelets, _ = librosa.filters.wavelet(freqs=hertz, sr=RATE, pad_fft=False)
    # A wavelet of an odd length may lie a sample to either side.
    starts = RATE // 2 - wavelets.shape[1] // 2 + np.arange(-2, 3)
    theirs = [2 * np.abs(wavelets @ NOISE[start:][: wavelets.shape[1]]) for start in starts]
    np.testing.assert_allclose(ours.axis, hertz)
    assert np.abs(ours.values[:, 2] - theirs).min(axis=0).max() < 1e-5


def test_no_front_end_waits_for_a_compiler():
    code = """if True:
        import sys, numpy, mirost
        for name in ("cqt", "mel"):
            recipe = {"extends": "ost", "frontend": name}
            mirost.unmix(numpy.ones(8000), sample_rate=8000, recipe=recipe)
        sys.exit("numba" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_constant_q_transform_is_close_to_librosas():
    audio = render(TUNE, RATE)
    ours = analyse(audio, name="cqt", step=0.016, fmin=110, fmax=3500, window=1)
    theirs = np.abs(
        librosa.cqt(audio, sr=RATE, hop_length=256, fmin=110, n_bins=180, bins_per_octave=36)
    )
    theirs *= np.sqrt(ours.axis)[:, None]  # librosa scales by the root of each window's length
    assert np.corrcoef(ours.values.ravel(), theirs.ravel())[0, 1] > 0.995


@pytest.mark.parametrize("frontend", FRONTENDS)
@pytest.mark.parametrize("hertz", [110, 440, 3000])
def test_a_sinusoid_peaks_at_its_frequency(frontend, hertz):
    spectra = analyse(np.sin(2 * np.pi * hertz * np.arange(RATE) / RATE), **frontend)
    assert spectra.values[:, 15].argmax() == np.abs(spectra.axis - hertz).argmin()


@pytest.mark.parametrize("frontend", FRONTENDS)
def test_a_click_is_centred_on_its_time(frontend):
    spectra = analyse(np.arange(RATE) == 0.6 * RATE, **frontend)
    weights = spectra.values[: len(spectra.axis) // 2].sum(axis=0)
    assert np.average(spectra.times, weights=weights) == pytest.approx(0.6, abs=0.001)


@pytest.mark.parametrize("frontend", FRONTENDS)
@pytest.mark.parametrize("cost", ["quadratic", "harmonic", "learned"])
@pytest.mark.parametrize("unmixer", [{}, {"entropy": 1}, {"group": 1}, {"entropy": 1, "group": 1}])
def test_each_front_end_works_with_each_cost_and_unmixer(frontend, cost, unmixer):
    recipe = {"extends": "ost", "frontend": frontend, "cost": cost}
    recipe["unmixer"] = {"entropy": 0} | unmixer
    audio = render(mirost.Notes([(0, 0.5, 69)]), RATE, seconds=0.5)
    found = mirost.unmix(audio, sample_rate=RATE, recipe=recipe)
    assert found.names[found.values.sum(axis=1).argmax()] == "A4"
