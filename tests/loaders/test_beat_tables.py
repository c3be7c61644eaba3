import pytest

import mirost
from mirost import Beats, MirostError, MirostWarning, Notes

BEATS = Beats([0.5, 1.25, 2, 2.75, 3.5], [3, 1, 2, 3, 1], "3/4")
ROWS = list(zip(BEATS.time.tolist(), BEATS.number.tolist(), strict=True))


def read(tmp_path, header, row, rows=ROWS):
    path = tmp_path / "beats.txt"
    path.write_text(header + "".join(row.format(*one) for one in rows), encoding="utf-8")
    return mirost.read_beats(path)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time\tbeat\n", "{}\t{}\n"),
        ("", "{} {}\n"),
        ("\ufeffMy song\r\n\r\nBeat;Time (s)\r\n", "{1};{0}\r\n"),
        ("TIME,LABEL\n", '{},"{}"\n'),
        ("bar,beat,seconds\n", "7,{1},{0}\n"),
        ("", "{0}\t{0}\t{1}\n"),
    ],
)
def test_as_programs_and_people_save_them(tmp_path, header, row):
    assert read(tmp_path, header, row) == BEATS


@pytest.mark.parametrize(
    ("header", "row"), [("", "{}\n"), ("beats\n", "{}\n"), ("", "{0}\t{0}\t\n")]
)
def test_times_alone_have_no_downbeats(tmp_path, header, row):
    with pytest.warns(MirostWarning, match="does not number"):
        found = read(tmp_path, header, row)
    assert (found.time.tolist(), len(found.downbeats)) == (BEATS.time.tolist(), 0)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("", [(1, 1)], "fewer than two"),
        ("", [(1, 1), (2, 2), (1.5, 3)], "line 3, is no later"),
        ("", [(1, 1), ("nan", 2)], "line 2, has a time that is not"),
        ("", [(1, 0), (2, 1)], "line 1, has no beat's number"),
        ("", [(1, 1.1), (2, 1.2)], "line 1, has no beat's number"),
        ("", [(1, 1), (2, 3)], "line 2, has a number that is neither"),
        ("", [(500, 1), (1000, 2)], "in seconds"),
        ("time (ms)\tbeat\n", ROWS, "no column 'time'"),
        ("onset\toffset\n", ROWS, "no column 'beat'"),
    ],
)
def test_faults_are_named(tmp_path, header, rows, message):
    with pytest.raises(MirostError, match=message):
        read(tmp_path, header, "{}\t{}\n", rows)


def test_from_a_file_of_notes(tmp_path):
    notes, path = Notes([(1, 2, 60)]), tmp_path / "notes.json"
    mirost.save(notes.replace(beats=BEATS), path)
    assert mirost.read_beats(path) == BEATS
    mirost.save(notes, path)
    with pytest.raises(MirostError, match="holds no beats"):
        mirost.read_beats(path)


@pytest.mark.parametrize("header", ["", "time\n"])
@pytest.mark.parametrize("times", ["0,50 1,00 1,50", "0,5 1 1,5", "0,52 1,13 1,74", "0,5 1,1 1,7"])
def test_tapped_times_with_decimal_commas(tmp_path, header, times):
    with pytest.warns(MirostWarning, match="does not number"):
        found = read(tmp_path, header, "{}\n", [[time] for time in times.split()])
    assert found.time.tolist() == list(map(float, times.replace(",", ".").split()))


def test_whole_seconds_and_their_numbers_are_no_decimals(tmp_path):
    assert read(tmp_path, "", "{},{}\n", [(0, 1), (1, 2), (2, 1)]).number.tolist() == [1, 2, 1]
