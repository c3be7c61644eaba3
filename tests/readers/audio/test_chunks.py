"""Whatever lies before or after the samples in a chunked file is not sound."""

import io
import itertools
import struct

import numpy as np
import pytest
import soundfile

from mirost.readers.audio import open_recording

pytestmark = pytest.mark.filterwarnings("error::mirost.MirostWarning")

RANDOM = np.random.default_rng(0)
SAMPLES = RANDOM.integers(-128, 128, 4001) / 128  # an odd count, so that some chunks need padding
TAG = b"ID3\3\0\0\0\0\x27\x09" + RANDOM.bytes(5001)
# The options that write it, its header's length, a chunk's header, and the chunks' alignment.
FORMS = {
    "wav": ({"format": "WAV", "subtype": "PCM_24"}, 12, "<4sI", 2),
    "big wav": ({"format": "WAV", "endian": "BIG"}, 12, ">4sI", 2),
    "rf64": ({"format": "RF64"}, 12, "<4sI", 2),
    "w64": ({"format": "W64"}, 40, "<16sQ", 8),
    "aiff": ({"format": "AIFF", "subtype": "PCM_24"}, 12, ">4sI", 2),
    "aifc": ({"format": "AIFF", "endian": "LITTLE"}, 12, ">4sI", 2),
    "float aifc": ({"format": "AIFF", "subtype": "FLOAT"}, 12, ">4sI", 2),
    "caf": ({"format": "CAF"}, 8, ">4sQ", 1),
}


def take_apart(form):
    """A file's header, with any chunk that must come first, and its format and samples."""
    options, place, header, align = FORMS[form]
    soundfile.write(file := io.BytesIO(), SAMPLES, 8000, **options)
    data, found = file.getvalue(), {}
    head = data[:place]
    while place < len(data):
        name, size = struct.unpack_from(header, data, place)
        size = min(size + (form != "w64") * struct.calcsize(header), len(data) - place)
        found[name[:4]] = data[place : place + size].ljust(size + -size % align, b"\0")
        place += len(found[name[:4]])
    head += b"".join(found.get(name, b"") for name in (b"ds64", b"desc", b"FVER"))
    return head, [found[n] for n in (b"fmt ", b"COMM", b"data", b"SSND") if n in found]


def chunk(form, name, body):
    *_, header, align = FORMS[form]
    whole = struct.pack(header, name, len(body) + 24 * (form == "w64")) + body
    return whole + bytes(-len(whole) % align)


def read(path, form, data, after=b""):
    data = bytearray(data)
    if form in ("w64", "rf64"):
        struct.pack_into("<Q", data, *((16, len(data)) if form == "w64" else (20, len(data) - 8)))
    elif form != "caf":
        struct.pack_into(FORMS[form][2][0] + "I", data, 4, len(data) - 8)
    path.write_bytes(data + after)
    return np.concatenate(list(open_recording(path).read()))[:, 0]


@pytest.mark.parametrize("name", [b"ID3 ", b"(c) ", b"\xa9nam"])
@pytest.mark.parametrize("form", FORMS)
def test_chunks_may_come_in_any_order(tmp_path, form, name):
    head, chunks = take_apart(form)
    for order in itertools.permutations([*chunks, chunk(form, name, TAG)]):
        found = read(tmp_path / "a", form, head + b"".join(order))
        assert np.array_equal(found, SAMPLES), [one[:4] for one in order]


@pytest.mark.parametrize("form", FORMS)
def test_a_tag_may_be_appended_bare_or_be_cut_short(tmp_path, form):
    head, chunks = take_apart(form)
    for tag in (TAG, b"TAG" + TAG[-125:], b"APETAGEX" + TAG, chunk(form, b"ID3 ", TAG)[:3000]):
        found = read(tmp_path / "a", form, head + b"".join(chunks), after=tag)
        assert np.array_equal(found, SAMPLES), tag[:4]


@pytest.mark.parametrize("form", ["wav", "aiff", "aifc", "float aifc"])
def test_a_length_that_was_never_filled_in_loses_nothing(tmp_path, form):
    head, (layout, samples) = take_apart(form)
    found = read(tmp_path / "a", form, head + layout + samples[:4] + bytes(4) + samples[8:])
    assert np.array_equal(found, SAMPLES)
