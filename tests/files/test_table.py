import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mirost import MirostError, MirostWarning, read_table

CLEAN = "onset,offset,midi\n0.5,1.25,60\n1.125,2,64\n"
NUMBERS = [[0.5, 1.25, 60], [1.125, 2, 64]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "table.csv"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        table = read_table(path)
        return table.header, np.transpose([table.column(n) for n in range(table.width)]).tolist()

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding(read, encoding):
    found = read(CLEAN.replace("onset", "début"), encoding)
    assert found == (["début", "offset", "midi"], NUMBERS)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ";").replace(".", ","),
        'onset,offset,midi\n"0,5","1,25",60\n"1,125",2,64\n',
        "sep=,\nTake 2, piano\n\n" + CLEAN,
        "# " + CLEAN + "# the end\n",
        CLEAN.replace("\n", "\n,,\n\n"),
        "".join(f",{line},\n" for line in CLEAN.splitlines()),
        CLEAN.replace("64\n", "64\nonset,offset,midi\n"),
        CLEAN.replace("60", "\uff16\uff10"),
        f"```csv\n{CLEAN}```\n",
        "| onset | offset | midi |\n|---|--:|---|\n| 0.5 | 1.25 | 60 |\n| 1.125 | 2 | 64 |\n",
    ],
)
def test_any_layout(read, text):
    assert read(text) == (["onset", "offset", "midi"], NUMBERS)


def test_a_row_of_units_joins_the_header(read):
    found = read(CLEAN.replace("midi\n", "midi\nms,[s],-\n"))
    assert found == (["onset (ms)", "offset (s)", "midi"], NUMBERS)


def test_a_header_alone_is_an_empty_table(read):
    assert read("onset,offset,midi\n") == (["onset", "offset", "midi"], [])


def test_another_code_page_keeps_the_numbers_and_warns(read):
    with pytest.warns(MirostWarning, match="save it as UTF-8"):
        assert read("Прелюдия\n" + CLEAN, "cp1251")[1] == NUMBERS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("0.5", "#DIV/0!"), "line 2, has '#DIV/0!'"),
        (CLEAN.replace("1.125", "#N/A"), "line 3, has '#N/A'"),
        (CLEAN.replace("0.5", ""), "line 2, has nothing"),
        (CLEAN.replace("0.5", "about"), "line 2, has 'about'"),
        ("a;b\n1,250;3\n2,500;4\n", "decimals or thousands"),
        ("a\tb\tc\n1 000\t3\t1\n2 000\t4\t1\n5\t6\t7\n", "line 2, has '1 000'"),
        ("onset,offset,midi\n0,5,1,25,60\n1,125,2,5,64\n", "names 3 columns"),
        ("PK\3\4\0\0\0", "not a text file"),
    ],
)
def test_what_is_unclear_is_refused_by_its_line(read, text, cause):
    with pytest.raises(MirostError, match=cause):
        read(text)


@given(
    st.lists(st.tuples(*[st.floats(allow_nan=False)] * 3), min_size=1, max_size=9),
    st.sampled_from("\t;, |"),
)
def test_numbers_come_back_exactly(read, rows, separator):
    text = "\n".join(separator.join(map(repr, row)) for row in rows)
    assert read(text) == ([], list(map(list, rows)))
