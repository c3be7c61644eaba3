import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from mirost.cli import cli

HISS = np.random.default_rng(0).normal(0, 0.01, 16_000)


@pytest.mark.parametrize(
    ("samples", "flags", "cause"),
    [
        (0 * HISS, ["--lowest", 100], "is silent"),
        (HISS[:100], [], "lasts only 0.01 s"),
        (HISS, ["--sensitivity", 0.1], "sensitivity 0.1; raise --sensitivity"),
        (None, ["--lowest", "C8"], "range C8 to G9; widen --lowest"),
        (None, ["--min-length", 30], "longer than 30 s; lower --min-length"),
    ],
)
@pytest.mark.parametrize("batch", [False, True])
def test_the_likely_cause_is_named(run, song, samples, flags, cause, batch):
    if samples is not None:
        soundfile.write(song, samples, 16_000)
    result = run("transcribe", song.parent if batch else song, *flags)
    assert result.exit_code == 0
    assert f"No notes were found in {song}" in result.stderr
    assert cause in result.stderr


def test_so_it_is_in_live():
    assert "was silent" in CliRunner().invoke(cli, ["live", "-"], input=bytes(8000)).stderr
