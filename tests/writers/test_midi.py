"""What is written is read with mido, and then with mirost's own reader."""

import itertools
from contextlib import nullcontext

import mido
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mirost
from mirost import Notes
from mirost.notes.beats import Beats
from mirost.notes.bends import bend_at
from mirost.notes.key import Key

SONG = Notes([(0, 1, 64), (0, 2, 40), (0.5, 0.625, 38), (1, 2, 60)]).replace(
    part=["bass", "voice", "drums", "other"]
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("midi") / "a.mid"


def saved(notes, path, **options):
    path.unlink(missing_ok=True)
    mirost.save(notes, path, recipe={"writer": {"name": "midi", **options}})
    return mido.MidiFile(path)


def timed(messages, kind):
    """With seconds for a file, and ticks for a track."""
    messages = list(messages)
    times = itertools.accumulate(message.time for message in messages)
    return [(time, one) for time, one in zip(times, messages, strict=True) if one.type == kind]


def test_each_part_has_a_named_track_and_a_fitting_sound(path):
    tracks = saved(SONG, path).tracks[1:]
    sounds = {one.name: (one[1].channel, one[1].program) for one in tracks}
    assert sounds == {"voice": (0, 53), "other": (1, 0), "bass": (2, 33), "drums": (9, 0)}
    assert mirost.read_notes(path) == SONG
    assert [one[1].program for one in saved(SONG, path, program=40).tracks[1:]] == [40, 40, 40, 0]


def test_another_programs_instruments_and_drums_survive_a_conversion(path):
    track = mido.MidiTrack()
    for channel, program in ((0, 73), (1, 24), (9, 0)):
        track.append(mido.Message("program_change", channel=channel, program=program))
        track.append(mido.Message("note_on", channel=channel, note=50 + channel))
        track.append(mido.Message("note_off", channel=channel, note=50 + channel, time=480))
    mido.MidiFile(type=0, tracks=[track]).save(path)
    assert mirost.read_notes(path).midi.tolist() == [50, 51]
    tracks = saved(mirost.read_notes(path, drums=True), path).tracks[1:]
    assert [(one.name, one[1].program) for one in tracks] == [
        ("channel 1", 73),
        ("channel 2", 24),
        ("drums", 0),
    ]


def test_any_name_and_any_number_of_parts_come_back(path):
    names = [f"Flûte 長笛 {n}" + "x" * 10 * n for n in range(20)]
    notes = Notes([(n, n + 1, 60) for n in range(20)]).replace(part=names)
    with pytest.warns(mirost.MirostWarning, match="15 channels"):
        assert all(one.channel != 9 for _, one in timed(saved(notes, path), "note_on"))
    assert mirost.read_notes(path) == notes


def test_overlapping_notes_bend_apart_within_a_declared_range(path):
    curves = [[(0, 0), (1, 3.5)], [(0, -0.3)], None]
    notes = Notes([(0, 1, 60), (0.5, 1.5, 64), (1, 2, 67)]).replace(bend=curves)
    file = saved(notes, path)
    channels = [one.channel for _, one in timed(file, "note_on")]
    assert channels == [0, 1, 0]
    for channel in (0, 1):
        controls = [one for _, one in timed(file, "control_change") if one.channel == channel]
        assert [(one.control, one.value) for one in controls[:3]] == [(101, 0), (100, 0), (6, 4)]
    for row, time, wanted in ((0, 0.5, 1.75), (1, 0.5, -0.3), (2, 1, 0)):
        steps = [(at, one) for at, one in timed(file, "pitchwheel") if one.channel == channels[row]]
        wheel = [one.pitch for at, one in steps if at <= time + 1e-6][-1]
        assert 4 * wheel / 8192 == pytest.approx(wanted, abs=0.015)
    back, ages = mirost.read_notes(path), np.linspace(0.01, 0.99, 30)
    assert list(back) == list(notes) and back.part is None
    for row in range(3):
        np.testing.assert_allclose(bend_at(back, row, ages), bend_at(notes, row, ages), atol=0.01)


def test_a_chord_too_large_for_the_channels_keeps_its_tuning(path):
    notes = Notes([(0, 1, 40 + n) for n in range(30)]).replace(bend=[[(0, -0.32)]] * 30)
    saved(notes, path)
    np.testing.assert_allclose(np.stack(mirost.read_notes(path).bend)[:, 0, 1], -0.32, atol=0.001)


def test_the_pedal_is_the_keyboards_alone(path):
    notes = SONG.replace(pedal=[(0.25, 1), (1.5, 3)])
    controls = timed(saved(notes, path), "control_change")
    assert [(one.channel, one.control, one.value) for _, one in controls[:2]] == [
        (1, 64, 127),
        (1, 64, 0),
    ]
    assert [time for time, _ in controls] == pytest.approx([0.25, 1, 1.5, 3])
    assert mirost.read_notes(path) == notes
    assert mirost.read_notes(path, pedal=True).offset.tolist() == [2, 1, 0.625, 3]


def test_a_note_that_the_pedal_holds_keeps_its_channel(path):
    notes = Notes([(0, 0.5, 60), (1, 1.5, 64)]).replace(bend=[[(0, 0.4)], None], pedal=[(0, 2)])
    assert [one.channel for _, one in timed(saved(notes, path), "note_on")] == [0, 1]


@given(
    start=st.sampled_from([-1, 0, 0.01, 0.1, 0.7, 3, 100]),
    steps=st.lists(st.sampled_from([0.3, 0.47, 0.5, 1.3, 1.3, 40]), min_size=9, max_size=14),
    metre=st.sampled_from(["2/2", "3/4", "4/4", "6/8", "7/8"]),
    pickup=st.integers(0, 3),
)
def test_bar_lines_fall_on_downbeats_and_no_note_moves(path, start, steps, metre, pickup):
    times = start + np.cumsum([0, *steps])
    count = Beats.steady(60, 0, 1, metre).metre.beats
    beats = Beats(times, (np.arange(len(times)) - pickup) % count + 1, metre)
    heard = times >= 0
    notes = Notes([(time, time + 0.21, 60) for time in times[heard]]).replace(beats=beats)
    file = saved(notes, path)
    for kind, wanted in (("note_on", notes.onset), ("note_off", notes.offset)):
        np.testing.assert_allclose([time for time, _ in timed(file, kind)], wanted, atol=5e-4)
    signatures = timed(file.tracks[0], "time_signature")
    for (tick, _), number in zip(
        timed(file.tracks[0], "note_on"), beats.number[heard], strict=True
    ):
        since, sign = [one for one in signatures if one[0] <= tick][-1]
        bar = 4 * file.ticks_per_beat * sign.numerator / sign.denominator
        on_a_line = (tick - since) % bar < 0.04 * file.ticks_per_beat
        assert on_a_line == (number == 1) or tick < 0.04 * file.ticks_per_beat
    assert f"{sign.numerator}/{sign.denominator}" == metre


@pytest.mark.parametrize("start", [0, 0.1, 2.2])
@pytest.mark.parametrize("key", [Key(0), Key(-3, True)])
def test_a_pickup_an_odd_bar_and_the_key_come_back(path, start, key):
    numbers = [3, 1, 2, 3, 1, 2, 1, 2, 3, 1, 2, 3]
    beats = Beats(start + np.cumsum([0] + [0.5, 0.61, 0.4] * 4)[:12], numbers, "3/4")
    notes = Notes([(start, beats.time[-1] - 0.1, 60)]).replace(beats=beats, key=key)
    assert timed(saved(notes, path), "key_signature")[0][1].key == ("Cm" if key.minor else "C")
    back = mirost.read_notes(path)
    assert (back.key, back.beats.metre, back.beats.number.tolist()) == (key, beats.metre, numbers)
    np.testing.assert_allclose(back.beats.time, beats.time, atol=1e-4)


@pytest.mark.parametrize(("wait", "trusted"), [(240, True), (233, False)])
def test_a_sequencers_grid_counts_only_if_the_notes_lie_on_it(path, wait, trusted):
    track = [mido.MetaMessage("time_signature", numerator=3), mido.MetaMessage("key_signature")]
    track += [mido.Message("note_on"), mido.Message("note_off", time=wait)] * 12
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(path)
    with nullcontext() if trusted else pytest.warns(mirost.MirostWarning, match="set aside"):
        notes = mirost.read_notes(path)
    assert notes.key is None
    assert notes.beats == (Beats.steady(120, 0, 3, "3/4") if trusted else None)


@pytest.mark.parametrize("beats", [None, Beats([0, 1, 2, 4e5, 4e5 + 1], [1, 2, 1, 2, 1], "2/4")])
def test_a_gap_too_long_for_one_delta(path, beats):
    notes = Notes([(0, 1, 60), (4e5, 4e5 + 1, 62)]).replace(beats=beats)
    file = saved(notes, path)
    assert max(message.time for message in file.tracks[0]) < 1 << 28
    assert timed(file, "note_on")[1][0] == pytest.approx(4e5, abs=1e-3)
    np.testing.assert_allclose(list(mirost.read_notes(path)), list(notes), atol=1e-3)
    with pytest.raises(mirost.MirostError, match="up to 100,000,000 s"):
        saved(Notes([(0, 1e18, 60)]), path)


def test_the_wheels_end_at_rest(path):
    notes = Notes([(0, 1, 60), (0.5, 2, 64)]).replace(bend=[[(0, 0.4)], [(0, 0), (1, -1)]])
    last = {
        one.channel: (round(at, 3), one.pitch)
        for at, one in timed(saved(notes, path), "pitchwheel")
    }
    assert last == {0: (2.5, 0), 1: (2.5, 0)}


@pytest.mark.parametrize("tempo", [120, 60, 90])
def test_notes_saved_without_beats_come_back_without_though_they_fit_the_grid(path, tempo):
    for notes in (SONG, SONG.replace(part=None)):
        saved(notes, path, tempo=tempo)
        assert mirost.read_notes(path).beats is None


def test_a_lone_violin_and_parts_named_like_hands_come_back(path):
    duet = Notes([(0, 1, 72), (0, 1, 48)]).replace(part=["left", "right"], parts=["right", "left"])
    for notes in (Notes([(0, 1, 72)]).replace(program=40), duet):
        saved(notes, path)
        assert mirost.read_notes(path) == notes


def test_a_note_that_was_added_to_a_part_gets_its_instrument(path):
    saved(Notes.join([Notes([(0, 1, 72)]).replace(program=40), Notes([(1, 2, 74)])]), path)
    assert mirost.read_notes(path).program.tolist() == [40, 40]
