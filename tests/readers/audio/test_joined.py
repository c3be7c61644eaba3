"""Streams that change midway, and files with several sound tracks."""

import warnings

import av
import numpy as np
import pytest
import soundfile
from tones import RATE

import mirost
from mirost import MirostError, MirostWarning
from mirost.readers.audio import Audio

pytestmark = pytest.mark.filterwarnings("error::mirost.MirostWarning")

SECONDS = 3
# Each part's pitch in Hz, its rate, and its channels' gains.
PARTS = [(440, 44_100, [1]), (660, 22_050, [1, -1]), (550, 48_000, [1, 1]), (330, 44_100, [1])]
CODECS = {"adts": "aac", "mp3": "libmp3lame", "mp2": "mp2", "mpegts": "aac"}


def tone(hertz, rate, gains=(1,)):
    wave = 0.3 * np.sin(2 * np.pi * hertz * np.arange(SECONDS * rate) / rate)
    return np.outer(wave, gains).astype(np.float32)


def encode(path, container, codec, tracks, rate):
    with av.open(str(path), "w", container) as file:
        layouts = [("mono", "stereo")[samples.shape[1] - 1] for samples in tracks]
        streams = [file.add_stream(codec, rate, layout=layout) for layout in layouts]
        for stream, samples, layout in zip(streams, tracks, layouts, strict=True):
            frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), "flt", layout)
            frame.sample_rate, frame.pts = rate, 0
            file.mux(stream.encode(frame) + stream.encode())
    return path


def part(path, form, hertz, rate, gains):
    if form in CODECS:
        encode(path, form, CODECS[form], [tone(hertz, rate, gains)], rate)
    elif form == "opus":
        soundfile.write(path, tone(hertz, 48_000, gains), 48_000, "OPUS", format="OGG")
    else:
        soundfile.write(path, tone(hertz, rate, gains), rate, format=form)
    return path.read_bytes()


def hear(path, **options):
    return np.concatenate(list(Audio(**options)(path).read(16_000)))


def pitch(second):
    assert second.std() > 0.05
    return np.abs(np.fft.rfft(second, 16_000)).argmax()


@pytest.mark.parametrize("form", ["OGG", "opus", "FLAC", "WAV", "AIFF", "W64", *CODECS])
def test_each_part_keeps_its_pitch_and_its_place(tmp_path, form):
    path = tmp_path / "joined"
    path.write_bytes(b"".join([part(path, form, *one) for one in PARTS]))
    with warnings.catch_warnings():
        if form in CODECS:  # a tag or a broken frame at a seam counts as damage
            warnings.simplefilter("ignore")
        whole, excerpt = hear(path), hear(path, start=2.5 * SECONDS)
    # Bare streams keep their encoders' padding.
    assert len(whole) / 16_000 == pytest.approx(4 * SECONDS, abs=0.3 if form in CODECS else 0.001)
    found = [pitch(whole[(SECONDS * n + 1) * 16_000 :][:16_000]) for n in range(4)]
    assert found == [hertz for hertz, *_ in PARTS]
    slack = 400 if form in ("mp3", "mp2") else 40  # a seek also counts a seam's broken frame
    assert len(excerpt) == pytest.approx(len(whole) - 2.5 * SECONDS * 16_000, abs=slack)
    assert pitch(excerpt[:16_000]) == 550


def test_a_stream_may_be_chained_to_itself(tmp_path):
    (path := tmp_path / "a.ogg").write_bytes(2 * part(path, "OGG", *PARTS[0]))
    assert len(hear(path)) == 2 * SECONDS * 16_000


def test_a_radio_recording_may_begin_in_the_middle_of_a_stream(tmp_path):
    first, second = (part(tmp_path / "a.ogg", "OGG", *one) for one in PARTS[:2])
    (tmp_path / "a.ogg").write_bytes(first[first.rindex(b"OggS") :] + second)
    with pytest.warns(MirostWarning, match="damaged"):
        assert pitch(hear(tmp_path / "a.ogg")[:16_000]) == 660


@pytest.mark.parametrize("container", ["mp4", "matroska"])
def test_a_track_is_chosen_or_else_named(tmp_path, container):
    path = encode(tmp_path / "a", container, "aac", [tone(440, RATE), tone(660, RATE)], RATE)
    for track, midi in ((1, 69), (2, 76)):  # the cache must tell them apart, too
        recipe = {"extends": "default", "reader": {"track": track}}
        assert midi in mirost.transcribe(path, recipe=recipe).midi
    with pytest.warns(MirostWarning, match="2 sound tracks, and track 1 is taken"):
        assert pitch(hear(path)[:16_000]) == 440
    with pytest.raises(MirostError, match="no sound track 3; choose from 1 to 2"):
        hear(path, track=3)


def test_a_plain_file_has_one_track(song):
    assert np.array_equal(hear(song, track=1), hear(song))
    with pytest.raises(MirostError, match="only track 1"):
        hear(song, track=2)


@pytest.mark.parametrize(
    "name", ["wide_stereo.flac", "chain_quality.ogg", "chain_rate.ogg", "rate_change.aac"]
)
def test_the_kinds_that_users_report(shared_data, name):
    path = shared_data / "hard" / name
    truth = mirost.read_notes(path.with_suffix(".tsv"))
    assert mirost.evaluate(truth, mirost.transcribe(path))["onset_f1"] >= 0.9
