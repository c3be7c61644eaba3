"""Every form of file gives the samples that went into it, at the times they had."""

import os
import shutil
import struct
import subprocess
import sys
import threading
import warnings

import numpy as np
import pytest
import soundfile
import soxr
from encoding import ENCODINGS, encode
from scipy.signal import correlate
from tones import RATE, TUNE, render

import mirost
from mirost import MirostError, MirostWarning
from mirost.core.streams.threads import read_ahead
from mirost.readers.audio import Audio, open_recording

pytestmark = pytest.mark.filterwarnings("error::mirost.MirostWarning")

SOUND = render(TUNE)
HEARD = soxr.resample(SOUND, RATE, 16_000)
SECONDS = len(SOUND) / RATE

PLAIN = {
    "16.wav": {"subtype": "PCM_16"},
    "8.wav": {"subtype": "PCM_U8"},
    "double.wav": {"subtype": "DOUBLE"},
    "adpcm.wav": {"subtype": "IMA_ADPCM"},
    "big.wav": {"subtype": "PCM_24", "endian": "BIG"},
    "extensible.wav": {"format": "WAVEX", "subtype": "PCM_32"},
    "a.rf64": {},
    "a.w64": {},
    "a.aiff": {},
    "a.caf": {},
    "a.flac": {},
    "a.ogg": {},
}


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forms")
    for name, options in PLAIN.items():
        soundfile.write(folder / name, SOUND, RATE, **options)
    for name in ENCODINGS:
        encode(folder / name, SOUND)
    return folder


def hear(path, **excerpt):
    return np.concatenate([[], *Audio(**excerpt)(path).read(16_000)])


def assert_same_sound(found, expected, milliseconds=0.1):
    match = correlate(found, expected) / np.linalg.norm(found) / np.linalg.norm(expected)
    assert match.max() > 0.97
    assert abs(match.argmax() + 1 - len(expected)) / 16 <= milliseconds
    assert abs(len(found) - len(expected)) < 1000


@pytest.mark.parametrize("name", [*PLAIN, *ENCODINGS])
def test_a_form_gives_the_sound_with_no_delay_under_any_name(forms, tmp_path, name):
    disguised = shutil.copy(forms / name, tmp_path / "Étude [№ 1] 夜曲 %d (live).MP3")
    assert_same_sound(hear(disguised), HEARD)


@pytest.mark.parametrize("name", [*PLAIN, *ENCODINGS])
def test_an_excerpt_is_the_same_part_of_the_whole(forms, name):
    found = hear(forms / name, start=3.0, end=4.5)
    assert len(found) == 24_000
    assert_same_sound(found, HEARD[48_000:72_000], milliseconds=2)


@pytest.mark.parametrize("name", ["lame.mp3", "opus.opus", "aac.m4a", "wma.wma", "a.ogg"])
@pytest.mark.parametrize("recipe", ["default", "ost"])
def test_compression_keeps_the_notes(forms, name, recipe):
    clean, found = (mirost.transcribe(forms / one, recipe=recipe) for one in ("16.wav", name))
    assert len(clean) >= len(TUNE) - 2
    assert mirost.evaluate(clean, found)["onset_f1"] >= 0.95


@pytest.mark.parametrize("like", ["lame.mp3", "opus.opus", "aac.m4a", "wma.wma"])
def test_compression_keeps_the_notes_of_a_real_piano(shared_data, tmp_path, like):
    samples, rate = soundfile.read(min((shared_data / "music/piano").glob("*.flac")))
    samples = soxr.resample(samples, rate, RATE)
    clean = mirost.transcribe(samples, sample_rate=RATE)
    found = mirost.transcribe(encode(tmp_path / like, samples))
    assert mirost.evaluate(clean, found)["onset_f1"] >= 0.95


@pytest.mark.parametrize("name", ["a.flac", "aac.m4a"])
def test_an_excerpt_does_not_decode_the_rest(tmp_path, name):
    path, long = tmp_path / name, np.tile(SOUND, 8)
    encode(path, long) if name in ENCODINGS else soundfile.write(path, long, RATE)
    data = bytearray(path.read_bytes())
    for place in (len(data) // 10, len(data) * 19 // 20):
        data[place : place + 3000] = b"\xaa" * 3000
    path.write_bytes(data)
    assert_same_sound(hear(path, start=3 * SECONDS, end=4 * SECONDS), HEARD)
    with pytest.warns(MirostWarning, match="damaged"):
        whole = hear(path)
    # Nor does the hole move what comes after it.
    assert_same_sound(whole[3 * len(HEARD) : 4 * len(HEARD)], HEARD)


@pytest.mark.parametrize("name", ["16.wav", "a.flac", "a.ogg", "lame.mp3", "aac.m4a", "wma.wma"])
def test_a_start_past_the_end_is_refused(forms, name):
    with pytest.raises(MirostError, match="ends before 60 s"):
        hear(forms / name, start=60)


@pytest.mark.parametrize("name", ["16.wav", "big.wav"])
@pytest.mark.parametrize("declared", [0, 6000, 0x7FFFF000, 0xFFFFFFFF])
def test_a_wrong_length_in_the_header_loses_nothing(forms, tmp_path, name, declared):
    data = bytearray((forms / name).read_bytes())
    size = struct.pack(">I" if name == "big.wav" else "<I", declared)
    place = data.index(b"data") + 4
    data[4:8] = data[place : place + 4] = size
    (tmp_path / name).write_bytes(data)
    assert np.array_equal(hear(tmp_path / name), hear(forms / name))


@pytest.mark.parametrize("tag", [b"LIST" + struct.pack("<I", 5000), b"ID3\3\0\0\0\0"])
def test_tags_after_the_samples_are_not_sound(forms, tmp_path, tag):
    (tmp_path / "a.wav").write_bytes((forms / "16.wav").read_bytes() + tag + b"a" * 5000)
    assert np.array_equal(hear(tmp_path / "a.wav"), hear(forms / "16.wav"))


def test_a_flac_of_unknown_length_is_read_to_its_end(forms, tmp_path):
    data = bytearray((forms / "a.flac").read_bytes())
    data[22:26] = bytes(4)
    (tmp_path / "a.flac").write_bytes(data)
    assert np.array_equal(hear(tmp_path / "a.flac"), hear(forms / "a.flac"))


def test_chained_ogg_streams_are_read_in_turn(forms, tmp_path):
    soundfile.write(tmp_path / "b.ogg", SOUND, RATE)
    both = (forms / "a.ogg").read_bytes() + (tmp_path / "b.ogg").read_bytes()
    (tmp_path / "both.ogg").write_bytes(both)
    assert len(hear(tmp_path / "both.ogg")) == pytest.approx(2 * len(HEARD), abs=1000)


def test_joined_streams_may_change_their_rate_and_channels(forms, tmp_path):
    stereo = encode(tmp_path / "b", np.c_[SOUND, SOUND], like="lame.mp3")
    (tmp_path / "a.mp3").write_bytes((forms / "headerless.mp3").read_bytes() + stereo.read_bytes())
    with pytest.warns(MirostWarning):  # of the tag in the middle
        found = hear(tmp_path / "a.mp3")
    assert_same_sound(found[-len(HEARD) :], HEARD, milliseconds=30)


def test_sound_that_starts_late_keeps_the_video_s_clock(tmp_path):
    video = encode(tmp_path / "video.mkv", SOUND, late=1.0)
    assert_same_sound(hear(video), np.r_[np.zeros(16_000), HEARD], milliseconds=1)


@pytest.mark.parametrize(
    "name",
    [
        "16.wav",
        "big.wav",
        "a.rf64",
        "a.w64",
        "a.aiff",
        "a.flac",
        "a.ogg",
        "lame.mp3",
        "aac.m4a",
        "opus.opus",
        "video.mkv",
    ],
)
def test_a_truncated_file_gives_what_it_holds_with_a_warning(forms, tmp_path, name):
    data = (forms / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) * 7 // 10])
    with pytest.warns(MirostWarning, match="cut short") as warned:
        found = hear(tmp_path / name)
    assert len(warned) == 1
    assert 0.4 < len(found) / len(HEARD) < 0.8
    assert_same_sound(found, HEARD[: len(found)])


def test_a_truncated_file_warns_again_when_the_cache_is_warm(song):
    song.write_bytes(song.read_bytes()[:50_000])
    for _ in range(2):
        with pytest.warns(MirostWarning, match="cut short"):
            mirost.transcribe(song)


@pytest.mark.parametrize("recipe", ["default", "ost"])
@pytest.mark.parametrize(
    "samples",
    [
        np.zeros(3 * RATE),
        np.random.default_rng(0).normal(0, 0.02, 10 * RATE),
        SOUND[20_000:20_007],
        [],
    ],
    ids=["silence", "hiss", "seven samples", "no samples"],
)
def test_no_music_gives_an_empty_midi_file(run, tmp_path, samples, recipe):
    import mido

    soundfile.write(tmp_path / "a.wav", samples, RATE)
    assert run("transcribe", tmp_path / "a.wav", "--recipe", recipe).exit_code == 0
    assert not [one for one in mido.MidiFile(tmp_path / "a.mid") if one.type == "note_on"]


@pytest.mark.parametrize("like", ["lame.mp3", "aac.m4a", "wma.wma", "adts.aac"])
def test_seven_compressed_samples_give_no_notes(tmp_path, like):
    assert len(mirost.transcribe(encode(tmp_path / like, SOUND[20_000:20_007]))) == 0


def with_sample(value):
    return lambda path: soundfile.write(
        path, np.r_[SOUND[:RATE], value], RATE, "FLOAT", format="WAV"
    )


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (with_sample(np.nan), "sample that is NaN at 1.000 s"),
        (with_sample(-np.inf), "sample that is -inf"),
        (with_sample(1e30), "sample that is 1e+30"),
        (lambda path: encode(path, None, like="video.mp4"), "video without sound"),
        (lambda path: path.write_text("\n<!DOCTYPE html><h1>Not found</h1>"), "web page"),
        (lambda path: path.write_text("ffconcat version 1.0\nfile song.flac\n"), "playlist"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_bytes(b"fLaC\0\0\0\x22" + bytes(9)), "damaged"),
        (lambda path: path.write_bytes(b"MThd\0\0\0\6" + bytes(20)), "is a MIDI file"),
        (lambda path: path.write_bytes(np.random.default_rng(0).bytes(99_999)), "known format"),
        (lambda path: soundfile.write(path, [0.0], 1, format="WAV"), "sample rate of 1 Hz"),
        (lambda path: soundfile.write(path, [0.0], 10**9, format="WAV"), "1,000,000,000 Hz"),
        (lambda path: soundfile.write(path, np.zeros((1, 300)), RATE, format="WAV"), "300 chan"),
        (lambda path: None, "No such file"),
    ],
)
def test_a_bad_file_gets_one_sentence(run, song, capfd, write, cause):
    write(path := song.with_name("bad.mp3"))
    result = run("transcribe", path)
    assert result.exit_code == 1
    assert cause in result.stderr and str(path) in result.stderr
    assert result.stderr.count("\n") == 1 and not capfd.readouterr().err
    assert not path.with_suffix(".mid").exists()


@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (22_051, 6), (192_000, 2), (16_000, 64)])
def test_any_rate_and_channels_are_kept_for_separating(tmp_path, rate, channels):
    samples = np.random.default_rng(0).uniform(-1, 1, (rate // 2, channels)).astype(np.float32)
    soundfile.write(tmp_path / "a.wav", samples, rate, "FLOAT")
    recording = open_recording(tmp_path / "a.wav")
    assert (recording.rate, recording.channels, recording.duration) == (
        rate,
        channels,
        pytest.approx(0.5, abs=1e-4),
    )
    assert np.array_equal(np.concatenate(list(recording.read())), samples)
    assert len(hear(tmp_path / "a.wav")) == 8000


@pytest.mark.skipif(sys.platform != "linux", reason="needs FIFOs and names that are not Unicode")
def test_a_pipe_with_a_name_in_a_legacy_encoding(forms, tmp_path):
    os.mkfifo(pipe := tmp_path / os.fsdecode(b"caf\xe9"))
    threading.Thread(target=pipe.write_bytes, args=[(forms / "video.mp4").read_bytes()]).start()
    assert_same_sound(hear(pipe), HEARD)


def test_standard_input_needs_no_ffmpeg_and_leaves_no_copy(forms, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "mirost", "transcribe", "-", "-o", tmp_path / "a.json"],
        input=(forms / "alac.m4a").read_bytes(),
        env=os.environ | {"PATH": "", "TMPDIR": str(tmp_path)},
        check=True,
    )
    assert not list(tmp_path.glob("mirost*"))
    assert mirost.read_notes(tmp_path / "a.json") == mirost.transcribe(forms / "alac.m4a")


def test_a_flac_does_not_import_pyav(song):
    code = "import sys, mirost; mirost.transcribe(sys.argv[1]); sys.exit('av' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, song], check=True)


def test_other_projects_files_all_read(shared_data):
    heard = {path.name: hear(path) for path in (shared_data / "formats/audio").iterdir()}
    assert len(heard) == 58
    for name in ("madmom_stereo_sample.flac", "madmom_stereo_sample.m4a"):
        assert_same_sound(heard[name], heard["madmom_stereo_sample.wav"])
    big, long = (f"scipy_test-44100Hz-{end}.wav" for end in ("be-1ch-4bytes", "le-1ch-4bytes-rf64"))
    assert np.array_equal(heard[big], heard[long])
    for name in [name for name in heard if name.startswith("generated")]:
        assert len(heard[name]) == 16_000 and heard[name].std() > 0.005


def test_other_projects_files_of_silence_give_no_notes(shared_data):
    files = (shared_data / "formats/audio").glob("*silence*")
    assert {len(mirost.transcribe(path)) for path in files} == {0}


def test_a_tag_that_is_not_utf_8_does_no_harm(forms, tmp_path):
    data = (forms / "aac.m4a").read_bytes()
    place = data.rindex(b"Lavf")  # the encoder's name
    (tmp_path / "a.m4a").write_bytes(data[:place] + b"caf\xe9" + data[place + 4 :])
    np.testing.assert_array_equal(hear(tmp_path / "a.m4a"), hear(forms / "aac.m4a"))


@pytest.mark.parametrize("fault", [None, "hole", "cut"])
def test_flac_decodes_alike_on_several_threads(tmp_path, fault):
    noise = np.random.default_rng(0).integers(-99, 99, (300_000, 8), np.int16)
    soundfile.write(path := tmp_path / "a.flac", noise, 48_000)
    data, middle = path.read_bytes(), path.stat().st_size // 2
    rest = {None: data[middle:], "hole": bytes(999) + data[middle + 999 :], "cut": b""}[fault]
    path.write_bytes(data[:middle] + rest)

    def decoded(threads):
        recording = open_recording(path)
        with warnings.catch_warnings(action="ignore"):
            pieces = list(read_ahead(recording.read(0.1), 1, threads=threads))
        return np.concatenate(pieces).tobytes(), bool(recording.faults)

    assert decoded(3) == decoded(1)
    assert decoded(3)[1] == bool(fault)
