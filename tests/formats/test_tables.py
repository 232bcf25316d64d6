import datetime
import io
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc


def values(folder, content, **flags):
    (folder / "table").write_bytes(content.encode() if isinstance(content, str) else content)
    return list(rc.read_problem(folder / "table", k=1, **flags).values)


def xlsx(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def short_name(value):
    """A workbook's bytes hold the time of writing, but every worker must give a test the same name."""
    return "workbook" if isinstance(value, bytes) and value.startswith(b"PK") else ascii(value)[:40]


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("name,x\na,1234.5\nb,-2\n", {}),
        ("a,1234.5\nb,-2", {}),
        ("1234.5\n-2\n", {}),
        ("1234.5, -2", {}),
        ("1234.5 -2\n", {}),
        ("[1234.5, -2]", {}),
        ("name\tx\ra\t1234.5\rb\t-2\r", {}),
        ("name       x\nNew York   1234.5\nb          -2\n", {}),
        ("name;x\na;1.234,5\nb;-2\n", {}),
        ("x\n1234,5\n-2\n", {}),
        ("sep=;\nname;x\na;1 234,50 €\nb;−2 €\n", {}),
        ('name,x\na,"$1,234.50"\nb,($2)\n', {}),
        ("name,x\na,1234.5%\nb,-2%\n", {}),
        ("name,x\na,1.2345E+03\nb,-4/2\n", {}),
        ("Incomes, 2009\n\nname,x,note\na,1234.5,\n,,\nb,-2,hm\n\n", {}),
        ("Incomes,\n,\nname,x\na,1234.5\nb,-2\n", {}),
        ("# made by a script\nname,x,\na,1234.5,\nb,-2,\n", {}),
        (",x\n0,1234.5\n1,-2\n", {}),
        ("id, Net_Income \n1,1234.5\n2,-2\n", {"column": "net income"}),
        ("1,1234.5\n2,-2\n", {"column": "2"}),
        ("id,x\n1,1234.5\n2,-2\n", {"id_column": "id"}),
        ("name,2009\na,1234.5\nb,-2\n", {"column": "2009"}),
        ("name,2009\na,1234.5\nb,-2\n", {}),
        ("name,x\na,1234.5\nc,N/A\nb,-2\nd,\n", {"drop_missing": True}),
        ("name,x\na,1234.5\nb,-2\nTotal,1232.5\n", {"skip_footer": 1}),
        ("name,x\né,1234.5\nb,-2\n".encode("cp1252"), {}),
        ("имя,доход\nа,1234.5\nб,-2\n".encode("cp1251"), {"encoding": "cp1251", "column": "доход"}),
        ("name,x\na,1234.5\nb,-2\n".encode("utf-16-le"), {}),
        (xlsx([["Incomes"], [], [None, "name", "x"], [None, "a", 1234.5], [None, "b", "-2"]]), {}),
        (xlsx([[1]], [[1234.5], [-2]]), {"sheet": "Sheet2"}),
        (npy([1234.5, -2]), {}),
        (npy(np.array([[0, 1234.5], [1, np.nan], [2, -2]], ">f4", order="F")), {"column": "2", "drop_missing": True}),
    ],
    ids=short_name,
)
def test_an_ordinary_file_reads_as_a_clean_one(tmp_path, content, flags):
    assert values(tmp_path, content, **flags) == [Fraction("1234.5"), -2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2\n3,4\n", "'a', 'b'.*--column"),
        ("name,x\na,1\nb,\nc,3\n", "line 3, column 'x'.*--drop-missing"),
        ("name,x\na,1\nb,2x\nc,3\n", "line 3, column 'x' is '2x'"),
        ("name,x\na,1\nb,2,5\nc,3\n", "line 3 has 3 cells"),
        ("name\tx\na\t1,234\nb\t2\n", "line 2.*--decimal"),
        ("name;x\na;1.234\nb;2\n", "line 2.*--decimal"),
        ("name;x\na;1,5\nb;2.5\n", "decimal marks are mixed"),
        ("name,x\na,$1\nb,€2\n", "units are mixed"),
        ("name,x\na,50%\nb,0.5\n", "units are mixed"),
        ("name,x\na,50%\nb,0.00\nc,0.05\n", "units are mixed.*line 4"),
        ("name;x\na;1,500\nb;0,500\nc;1,234.5\n", "decimal marks are mixed.*line 3"),
        ("id,mass\n1,70 kg\n2,82 kg\n", "'id', 'mass'.*--column"),
        ("<5\n7\n9\n", "line 1.*--header"),
        ("a,unknown\nb,2\nc,3\n", "line 1.*missing"),
        ("day\n2024-01-02\n2024-02-03\n", "column 'day' is the date"),
        (xlsx([["day"], [datetime.date(2024, 1, 2)]]), "column 'day' is the date"),
        ("fir,2009\na,1\nb,2\n", "line 1.*--header"),
        ("name,x\nTotal,3\na,1\nb,2\n", "line 2 looks like a total"),
        ("name,x\na,1\nb,2\nTotal,3\n", "line 4.*--skip-footer"),
        ("x\n1\ninf\n", "line 3"),
        ('name,x\n"a,1\nb,2\n', "line 2"),
        (xlsx([[1]], [[2]]), "--sheet"),
        (npy(np.array([{}])), "not numbers"),
        ("", "no data"),
        ('{"values": [1], "format": 4}', "format 4"),
    ],
    ids=short_name,
)
def test_an_ambiguous_file_is_refused_with_the_place_and_the_remedy(tmp_path, content, message):
    with pytest.raises(rc.InputError, match=message):
        values(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("0\n11.5\n12.5\n", "line 1 was read as data"),
        ("name,x\na,1\nTotal (all),1\n", "line 3 looks like a total"),
        ("month\n1/2020\n2/2020\n", "line 2, column 'month': read '1/2020' as a fraction"),
        ("x\n1\n\n3\n", "line 3 holds no value"),
        ("name,x\n# of cats,3\ndogs,5\n", "skipped line 2"),
        ("name,x\na,1\nb,2\nc,3\nd,6\n", "line 5 looks like a total, but all was read as data"),
    ],
)
def test_a_doubtful_reading_gets_a_note(tmp_path, caplog, content, note):
    values(tmp_path, content)
    assert note in caplog.text


def parquet(**columns):
    pa = pytest.importorskip("pyarrow")
    pytest.importorskip("pyarrow.parquet").write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("column", "right"),
    [
        ([2**60 + 1, None, -2], [2**60 + 1, -2]),
        ([Decimal("0.1234567890123456789012"), Decimal(0), None], [Fraction("0.1234567890123456789012"), 0]),
        ([1.234, np.nan, 1e-300], [Fraction("1.234"), Fraction("1e-300")]),
        (np.array([0.1, 2020, 3], np.float32), [Fraction("0.1"), 2020, 3]),
    ],
)
def test_parquet_keeps_every_digit(tmp_path, column, right):
    content = parquet(name=["#a", "NA", "c"], shape=[b"\xff"] * 3, x=column)
    assert values(tmp_path, content, drop_missing=True) == right


def test_parquet_that_cannot_be_read_says_why(tmp_path, monkeypatch):
    content = parquet(x=[1, 2])
    with pytest.raises(rc.InputError, match="not a readable Parquet file"):
        values(tmp_path, content[:-9])
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(rc.InputError, match="install pyarrow"):
        values(tmp_path, content)


@pytest.mark.parametrize("edges", ["from,to\n01003,01001\n", 'from,to\n="01003","=""01001"""\n', None])
def test_ids_that_excel_wrapped_meet_their_nodes(tmp_path, edges):
    (tmp_path / "values").write_text('fips,x\n="01005",5\n="01001",7\n="01003",20\n')
    (tmp_path / "edges").write_bytes(edges.encode() if edges else parquet(source=["01003"], target=["01001"]))
    problem = rc.read_problem(tmp_path / "values", "range-cut", graph=tmp_path / "edges", column="x")
    assert [{i, j} for i, j, _ in problem.edges] == [{1, 2}]


@settings(max_examples=200)
@given(
    numbers=st.lists(st.decimals(-(10**22), 10**22, places=4), min_size=1, max_size=6),
    name=st.text(st.sampled_from('aé ,;"\t\n'), max_size=5),
    style=st.sampled_from([(",", ".", ""), (",", ".", ","), (";", ",", "."), (";", ",", "\xa0"), ("\t", ".", "'")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n"]),
)
def test_round_trip_keeps_every_digit(tmp_path, numbers, name, style, encoding, end):
    delimiter, point, group = style
    cells = [f"{number:,f}".translate({ord(","): group, ord("."): point}) for number in numbers]
    text = pd.DataFrame({"name": f"n{name}", "value": cells}).to_csv(sep=delimiter, index=False, lineterminator=end)
    assert values(tmp_path, text.encode(encoding)) == [Fraction(Decimal(number)) for number in numbers]


WORDS = [*'019,.;\t \n\r"-e%$#/()[]{}:x²', "sep=", "NA", "2024-01-02", '"values"', '"edges"', "\ufeff", "\0"]


@settings(max_examples=600)
@given(
    st.binary(max_size=30)
    | st.lists(st.sampled_from(WORDS), max_size=25).map("".join)
    | st.builds(
        lambda whole, at, junk: whole[: at % len(whole)] + junk + whole[at % len(whole) + len(junk) :],
        st.sampled_from([npy([1.5, 2]), xlsx([[1], [2]]), b'{"values": [1, "2"], "k": 1, "edges": [[0, 1, 2]]}']),
        st.integers(0, 10**4),
        st.binary(min_size=1, max_size=3),
    )
)
def test_any_bytes_give_a_problem_or_an_input_error(tmp_path, content):
    try:
        assert values(tmp_path, content)
    except rc.InputError as error:
        assert "table: " in str(error)
