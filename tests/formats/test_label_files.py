"""Labels as other tools write them."""

import pytest

import rangeclust as rc
from rangeclust.formats.load import load
from rangeclust.formats.options import Reading
from rangeclust.formats.tables.label_files import LabelReading, read_labels
from rangeclust.formats.tables.labels import write_labels

NAMED = "town,size\nAsh,1.5\nBay,2.5\n-Cove,8.5\nDale,9.5\n"
CODED = "id,size\n4,1.5\n2,2.5\n3,8.5\n1,9.5\n"
BARE = "1.5\n2.5\n8.5\n9.5\n"


@pytest.fixture
def read(tmp_path):
    def run(values, labels, flags=None, **options):
        if "id," in values:
            options["column"] = "size"
        (tmp_path / "values.csv").write_text(values)
        loaded = load(tmp_path / "values.csv", {"objective": None}, None, None, reading := Reading(**options))
        if isinstance(labels, str):
            (tmp_path / "labels.csv").write_text(labels)
        else:
            write_labels(tmp_path / "labels.csv", loaded, rc.solve(loaded.problem).labels)
        found, summary = read_labels(tmp_path / "labels.csv", loaded, reading, flags or LabelReading())
        return [int(label != found[0]) for label in found], summary

    return run


@pytest.mark.parametrize(
    ("values", "labels", "how"),
    [
        (NAMED, "town,cluster\nDale,7\nAsh,3\n-Cove,7\nBay,3\n", "by name"),
        (NAMED, "tier;place\nhigh;DALE\nlow;ash\nhigh;-Cove\nlow;Bay\n", "by name"),
        (NAMED, "Dale\tbig town\nAsh\tsmall town\n-Cove\tbig town\nBay\tsmall town\n", "by name"),
        (NAMED, '"x"\n"Dale" 2\n"Ash" 1\n"-Cove" 2\n"Bay" 1\n', "by name"),
        (NAMED, '"","x"\n"Dale",2\n"Ash",1\n"-Cove",2\n"Bay",1\n', "by name"),
        (NAMED, ",town,label\n0,Dale,-1\n1,Ash,0\n2,-Cove,-1\n3,Bay,0.0\n", "by name"),
        (NAMED, "Our run\nseed,3\n\ntown,cluster\nDale,7\nAsh,3\n-Cove,7\nBay,3\n", "by name"),
        (CODED, "id,cluster\n1,b\n2,a\n3,b\n4,a\n", "by name"),
        (CODED, "node,cluster\n1,b\n2,a\n3,b\n4,a\n", "by name"),
        (CODED, '"","x"\n"1",1\n"2",1\n"3",2\n"4",2\n', "by position"),
        (NAMED, ",0\n0,1\n1,1\n2,0\n3,0\n", "by position"),
        (BARE, "node,group\n3,b\n1,a\n4,b\n2,a\n", "by position"),
        (BARE, "0\n0\n1\n1\n", "by position"),
        (BARE, "0\n0\n0\n1\n1\n", "by position"),
        (BARE, "0.000000e+00\n0.000000e+00\n1.000000e+00\n1.000000e+00\n", "by position"),
        (BARE, "kind\n#1\n#1\nnone\nnone\n", "by position"),
        (BARE, '"low, wet"\n"low, wet"\nhigh\nhigh\n', "by position"),
        (BARE, "very low\nvery low\nvery high\nvery high\n", "by position"),
        (BARE, "cluster 1\ncluster 1\ncluster 2\ncluster 2\n", "by position"),
        (BARE, "1,1,2,2\n", "by position"),
        (NAMED, None, "by name"),
        (BARE, None, "by position"),
    ],
)
def test_each_line_meets_its_row(values, labels, how, read, caplog):
    found, summary = read(values, labels)
    assert (found, how in summary) == ([0, 0, 1, 1], True)
    assert ("by position" in caplog.text) == (how == "by position")


@pytest.mark.parametrize("labels", [None, "a\na\nNA\nb\nb\n", "a\na\nb\nb\n", "Dale,b\n-Cove,b\nBay,a\nAsh,a\n"])
def test_a_row_with_no_value_needs_no_label(labels, read):
    assert read(NAMED.replace("-Cove", "Elm,\n-Cove"), labels, drop_missing=True)[0] == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("values", "labels", "words"),
    [
        (NAMED, "", "no labels"),
        (NAMED, "town,cluster\nAsh,a\nBay,a\nDale,b\n", "no label for '-Cove', line 4"),
        (NAMED, "town,cluster\nAsh,a\nBay,a\nBay,b\nDale,b\n", "lines 3 and 4 are both for 'Bay'"),
        (NAMED, "town,cluster\nAsh,a\nBay,a\n-Cove,b\nDalle,b\n", "line 5.*Did you mean 'Dale'"),
        (NAMED, "town,cluster\nAsh,a\nBay,NA\n-Cove,b\nDale,b\n", "line 3 names no cluster"),
        (NAMED, "town,cluster\nAsh,a\nBay,c\n-Cove,b\nDale,b\n", "3 clusters .* but k is 2"),
        (NAMED, "town,old,new\nAsh,a,a\nBay,a,b\n-Cove,b,b\nDale,b,b\n", "any of 'old', 'new'"),
        (NAMED, "town,cluster\nElm,a\nFir,a\nGum,b\nDale,b\n", "line 2.*'Elm'.*not in column 'town'"),
        (BARE, "cluster\na\na\nb\n", "3 labels, from line 2, for 4 values"),
        ("[1.5, 2.5, 8.5, 9.5]", "size,cluster\n9.5,b\n1.5,a\n8.5,b\n2.5,a\n", "values in another order"),
        (BARE, "size,cluster\n9.5,b\n1.5,a\n8.5,b\n2.5,a\n", "values in another order"),
    ],
)
def test_labels_that_do_not_fit_are_refused(values, labels, words, read):
    with pytest.raises(rc.InputError, match=f"labels.csv: .*({words})"):
        read(values, labels)


def test_a_header_that_may_be_a_label_gets_a_note(read, caplog):
    read(BARE, "0\n0\n0\n1\n1\n")
    assert "one line too many" in caplog.text


def test_flags_win(read):
    labels = "town,old,new\nDale,a,a\nBay,a,b\n-Cove,b,b\nAsh,b,b\n"
    assert read(NAMED, labels, LabelReading("new"))[0] == [0, 0, 0, 1]
    assert read(NAMED, labels, LabelReading("new", by="position"))[0] == [0, 1, 1, 1]
    assert read(BARE, "cluster\na\na\na\n", LabelReading(header=False))[0] == [0, 1, 1, 1]
