"""Each choice that can change the answer is made on evidence, or refused with a flag that works for that file."""

import datetime
import io

import openpyxl
import pytest

import rangeclust as rc

HEIGHTS = [172, 165, 181, 190]
ROWS = "a,172\nb,165\nc,181\nd,190\n"
NAMED = "Ann,172\nBob,165\nCy,181\nDee,190\n"


@pytest.fixture
def read(tmp_path):
    def values(content, **flags):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return [float(value) for value in rc.read_problem(tmp_path / "table", k=1, **flags).values]

    return values


def sheet(*rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "Land;2023\n" + ROWS.replace(",", ";"),
        ",2023\n" + ROWS,
        "geo,2023/24\n" + ROWS,
        "geo,pop\n,2020\n" + ROWS,
        "name,height\n,cm\n" + ROWS,
        "Name,Größe\nname,height\n" + ROWS,
        "Report,2023\n\nname,h\n" + ROWS,
        "Ann,172,tall\nBob,165\nCy,181\nDee,190\n",
        "n;h\na;172\nb;165;nachmessen, bitte\nc;181\nd;190\n",
        "| name | h |\n|---|---|\n| a | 172 |\n| b | 165 |\n| c | 181 |\n| d | 190 |\n",
        '"n" "h"\n"1" "a" 172\n"2" "b" 165\n"3" "c" 181\n"4" "d" 190\n',
        "geo,v\nAT,172 p\nBE,165\nBG,181 d\nDE,190 (ep)\n",
        "time,h\n09:00,172\n10:00,165\n11:00,181\n12:00,190\n",
        "h,time\n172,09:00\n165,10:00\n181,11:00\n190,12:00\n",
        "place,h\n1st,172\n2nd,165\n3rd,181\n4th,190\n",
        "name,h,status\na,172,pending\nb,165,ok\nc,181,pending\nd,190,ok\n",
        "h,time,phone,colour\n172,8:16,555-0101,#aa0011\n165,9:26,555-0177,#ab0011\n"
        "181,10:18,555-0123,#ac0011\n190,11:40,555-0150,#ad0011\n",
        'Report\n""\nheight\n172\n165\n181\n190\n',
        "yes,ND,172\nno,NC,165\nno,TR,181\nyes,SD,190\n",
        "200 m time\n172\n165\n181\n190\n",
        f"```csv\nname,h\n{ROWS}```\n",
        "Nd\n172\n165\n181\n190\n",
        "rock,Nd\n" + ROWS,
        "rock,Na\n" + ROWS,
        "age,n\n<18,172\n18-34,165\n35+,181\n65+,190\n",
        "18-34,172\n<18,165\n35+,181\n65+,190\n",
        "under 18,172\n18+,165\n35+,181\n65+,190\n",
        "score,notes\n172,\n165,\n181,\n190,\n",
        "# z,150\n" + ROWS,
        "Land,172\nCash,165\nStock,181\nBonds,190\n",
        *[f"Ain,172\nAube,165\nCher,181\n{label},190\n" for label in ("Somme", "ALL", "Average", "Total", "")],
        "Ann,172\nSom,165\nMax,181\nSuma,190\n",
        "share,n\nNone,172\nSome,165\nMost,181\nAll,190\n",
    ],
)
def test_a_table_as_people_type_it_needs_no_flag(read, text):
    assert read(text) == HEIGHTS


@pytest.mark.parametrize(
    ("text", "message", "flags"),
    [
        ("7 172\n12 165\n3 181\n44 190\n", "several columns.*--column", {"column": "2"}),
        ("id height (cm)\n11 172\n25 165\n31 181\n47 190\n", "several columns.*--column", {"column": "height"}),
        (
            "patient no height\n1 172\n2 165\n3 181\n4 190\n",
            "--delimiter space --skip-rows 1",
            {"delimiter": "space", "skip_rows": 1, "column": "2"},
        ),
        ("tree,2023\n" + ROWS, "line 1 .*--header", {"header": True}),
        ("tree,NA\n" + ROWS, "line 1, .*--header", {"header": True}),
        ("Station,12\nDate,2024-01-02\n\nname,h\n" + ROWS, "--skip-rows 3 if the table starts", {"skip_rows": 3}),
        (f"n,h\n{ROWS}\nSource: office\nNote: 2020, revised\n", "line 7 .*--skip-footer 2", {"skip_footer": 2}),
        (f"n,h\n{ROWS}e,x\nf,9\n", "--missing x --drop-missing", {"missing": ["x", "9"], "drop_missing": True}),
        (f"n,h\n{ROWS}e,(D)\nf,: c\n", "line 6.*--drop-missing", {"drop_missing": True}),
        ("# 1,172\n# 2,165\nc,181\nd,190\n", "lines 1 and 2 .*--no-comments", {"comments": False}),
    ],
)
def test_the_flag_in_a_refusal_works(read, text, message, flags):
    with pytest.raises(rc.InputError, match=message):
        read(text)
    assert read(text, **flags) == HEIGHTS


@pytest.mark.parametrize(
    "cells",
    [
        ["<0,5", "<0,5", "1,2"],
        ["ND", "ND", "ND"],
        ["1:23:45", "1:25:10", "1:31:02"],
        ["1h23", "1h25", "1h31"],
        ["5'11", "6'1", "5'4"],
        ["3.1 ± 0.2", "2.9 ± 0.1", "3.3 ± 0.4"],
        ["10-20k", "20-30k", "10-20k"],
        ["#N/A", "#N/A", "#N/A"],
        ["=C2*2", "=C3*2", "=C4*2"],
        ["120万円", "95万円", "210万円"],
    ],
    ids=ascii,
)
def test_ids_beside_values_that_are_not_plain_are_refused_on_two_signs_and_noted_on_one(read, caplog, cells):
    with pytest.raises(rc.InputError, match="any of 'id', 'result'"):
        read("id;result\n" + "".join(f"{number};{cell}\n" for number, cell in enumerate(cells)))
    assert read("n;result\n" + "".join(f"{number};{cell}\n" for number, cell in zip([17, 4, 52], cells))) == [17, 4, 52]
    assert "read column 'n', as " in caplog.text


@pytest.mark.parametrize("flags", [{}, {"header": True}, {"column": "sales"}])
@pytest.mark.parametrize("label", ["NA", "Land", "-"])
def test_a_first_value_like_a_year_is_data(read, label, flags):
    assert read(f"zone,sales\n{label},2040\nEU,610\nAPAC,520\n", **flags) == [2040, 610, 520]


def test_a_flag_wins_over_a_guess(read):
    assert read("zone,sales\n,2040\nEU,610\nAPAC,520\n", header=True) == [2040, 610, 520]
    assert read("Ann,sick\nBob,1\nCy,5\n", missing="sick", drop_missing=True) == [1, 5]
    assert read("name,v\na,x\nb,x\nc,x\nd,5\n", missing="x", drop_missing=True) == [5]
    assert read("1,5\n7,25\n3,5\n", decimal=",") == [1.5, 7.25, 3.5]
    assert read("# 1,5\nc,9\n", comments=True) == [9]


@pytest.mark.parametrize(
    ("label", "numbers"),
    [("All Blacks", [3, 5, 4]), ("Below average", [3, 9, 6]), ("Average", [1, 2, 2]), ("All", [5, 5, 5])],
)
def test_a_mean_by_chance_is_data(read, label, numbers):
    assert read("Ann,{}\nBob,{}\n{label},{}\n".format(*numbers, label=label)) == numbers


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (NAMED + "Somme,708\n", "line 5"),
        (NAMED + ",708\n", "line 5"),
        (NAMED + "All,177\n", "line 5"),
        (NAMED + "Mean,177\nMax,190\n", "lines 5 and 6"),
        ("Ain,172\nSomme,165\nAube,181\nCher,190\nTotal,709\n", "line 5"),
        ("a,172\nb,165\nNord,337\nc,181\nd,190\nSud,371\nTotal,708\n", "lines 3, 6 and 7"),
        ("N total,337\na,172\nb,165\nS total,371\nc,181\nd,190\n", "lines 1 and 4"),
        ("m,N,172\nm,S,165\nf,N,181\nf,S,190\nboth,N,353\nboth,S,355\n", "lines 5 and 6"),
    ],
)
def test_a_row_that_adds_up_and_says_so_is_refused(read, text, lines):
    with pytest.raises(rc.InputError, match=f"{lines} look.*--totals drop"):
        read(text)
    assert read(text, totals="drop") == HEIGHTS
    assert len(read(text, totals="keep")) == text.count("\n")


def test_a_rate_is_a_total_by_the_counts_beside_it(read):
    with pytest.raises(rc.InputError, match="line 5 looks like a total"):
        read("name,n,rate\na,10,1.5\nb,12,2\nc,30,7\nTotal,52,4.8\n", column="rate")


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (NAMED + "Kopā,708\n", "line 5"),
        (NAMED + "World,7000\n", "line 5"),
        (ROWS + "Viso,709\n", "line 5"),
        (NAMED + "Viso,708\nVidurkis,177\n", "lines 5 and 6"),
        ("Bund,708\n" + NAMED, "line 1"),
        ("172\n165\n181\n190\n708\n", "line 5"),
        ("a,172\nb,165\nNord,337\nc,181\nd,190\nSud,371\n", "lines 3 and 6"),
        ("Nord,337\na,172\nb,165\nSud,371\nc,181\nd,190\n", "lines 1 and 4"),
        ("Italia,708\na,172\nb,165\nNord,337\nc,181\nd,190\nSud,371\n", "lines 1, 4 and 7"),
        ("a,172\nb,165\nc,181\nNord,518\nd,190\nItalia,708\n", "lines 4 and 6"),
        ("m,N,172\nm,S,165\nf,N,181\nf,S,190\nT,N,353\nT,S,355\n", "lines 5 and 6"),
    ],
)
def test_one_sign_of_a_total_is_noted_and_dropped_on_request(read, caplog, text, lines):
    assert len(read(text)) == text.count("\n")
    assert f"{lines} look" in caplog.text
    assert read(text, totals="drop") == HEIGHTS


def test_a_vector_as_r_prints_it_is_named(read):
    with pytest.raises(rc.InputError, match="as R prints it"):
        read("[1] 172 165 181\n[4] 190\n")


def test_a_total_is_found_below_a_long_table(read):
    numbers = [i * i % 1009 for i in range(3000)]
    text = "".join(f"row {i},{number}\n" for i, number in enumerate(numbers))
    assert read(text + f"Viso,{sum(numbers)}\nVidurkis,{round(sum(numbers) / 3000)}\n", totals="drop") == numbers


@pytest.mark.parametrize(
    "numbers",
    [
        [1, 2, 3],
        [50, 27, 15, 8],
        [1, 2, 3, 6],
        [1, 2, 3, 4, 10],
        [10, 20, 30, 60],
        [1, 2, 3, 10, 20, 30],
        [1, 2, 4, 8, 16, 32],
        [1, 999, 1000],
        [0, 0, 0, 0],
        [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144],
        [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 1000],
    ],
    ids=str,
)
@pytest.mark.parametrize("label", ["", "S{i},", "{name},"])
def test_a_sum_by_chance_is_data(read, numbers, label):
    names = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gus", "Hal", "Ida", "Jo", "Kim", "Lou", "Mo"]
    text = "".join(f"{label.format(i=i, name=names[i])}{number}\n" for i, number in enumerate(numbers))
    assert read(text) == numbers


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("4\n172\n165\n181\n190\n", "line 1 was read as data"),
        ("2023\n172\n165\n181\n190\n", "line 1 was read as data"),
        ("Ann,absent\nBob,165\nCy,181\n", "line 1 was read as the header"),
        ("Room 12,5\nHall 3,7\n", "line 1: split 'Room 12,5' at its comma"),
        (ROWS + "e,-9999\n", "--missing=-9999 --drop-missing"),
        (NAMED + "Viso,709\n", "line 5 looks like a total"),
        ("a,172\nb,-165\nc,181\nd,-90\nSaldo,98\n", "line 5 looks like a total"),
        ("Total,190\nShell,172\nBP,165\nEni,181\n", "line 1 looks like a total"),
        ("people\n12 345\n45 120\n7 300\n", "read '12 345' as one number"),
    ],
)
def test_a_doubt_is_noted(read, caplog, text, note):
    read(text)
    assert note in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("172 (estimated)\n165\n181\n", "line 1 may be a header or data"),
        ("S1,absent\nS2,165\nS3,181\n", "line 1 may be a header or data"),
        ("h\nNA\nsick\n172\n165\n", "line 3, column 'h' is 'sick'"),
        ("geo,v\nAT,172 m\nBE,165 cm\nBG,:\n", "line 2, column 'v' is '172 m'"),
    ],
)
def test_a_first_value_or_a_unit_is_not_lost(read, text, message):
    with pytest.raises(rc.InputError, match=message):
        read(text, drop_missing=True)


def test_a_numeric_cell_keeps_its_number_beside_text(read):
    assert read(sheet(["v"], [1.234], ["3,5"], ["1.234,5"])) == [1.234, 3.5, 1234.5]
    assert read(sheet(["v"], [1.234], [5.678]), decimal=",") == [1.234, 5.678]


def test_a_sheet_is_refused_for_what_its_cells_hold(read):
    with pytest.raises(rc.InputError, match=r"line 3.*no saved result"):
        read(sheet(["n", "v"], ["a", 1], ["b", "=B2*2"], ["c", 3]), drop_missing=True)
    with pytest.raises(rc.InputError, match="any of 'id', 'time'"):
        read(sheet(["id", "time"], [1, datetime.time(1, 2)], [2, datetime.time(1, 5)]))
