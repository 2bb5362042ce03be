"""The quickstart runs, and reads an ordinary export as it reads a clean file."""

import runpy
import sys

import numpy as np
import pandas as pd
import pytest

from .support import ROOT, run_python

SCRIPT = ROOT / "examples/quickstart.py"
read_export = runpy.run_path(str(ROOT / "examples/exports.py"))["read"]

CLEAN = "time,flow,level\n2024-03-01,1.5,1200.25\n2024-03-02,-2,7\n2024-03-13,0.25,8\n"
VALUES = [[1.5, 1200.25], [-2, 7], [0.25, 8]]
DAYS = pd.to_datetime(["2024-03-01", "2024-03-02", "2024-03-13"]).tolist()
EUROPEAN = "time;flow;level\n01.03.2024;1,5;1.200,25\n02.03.2024;-2;7\n13.03.2024;0,25;8\n"
EXPORTS = {
    "clean": CLEAN,
    **{each: CLEAN.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "code page": f"Zürich\n{CLEAN}".encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    **{f"parted by {each!r}": CLEAN.replace(",", each) for each in (";", "\t", "|", "  ", " , ")},
    "european": EUROPEAN,
    "excel's hint": f"sep=;\n{EUROPEAN}",
    "quoted": '"' + EUROPEAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "thousands": CLEAN.replace("1200.25", '"1,200.25"'),
    "titles": f"Gauge report 2024\nGauge,7\n\n{CLEAN}\nTotal,-0.25,1215.25\nSource: us\n",
    "comments": "# made by hand\n" + CLEAN.replace("-2,7\n", "-2,7\n# pump off\n"),
    "units": CLEAN.replace("level\n", "level\nUTC,m3/s,m\n"),
    "empty rows and columns": CLEAN.replace("\n", ",\n,,,\n"),
    "text": CLEAN.replace("\n", ',"north, upper"\n'),
    "month first": "time,flow,level\n3/1/24,1.5,1200.25\n3/2/24,-2,7\n3/13/24,0.25,8",
    "compact dates": CLEAN.replace("2024-03-", "202403"),
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_export(path, **options)

    return write_and_read


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def main(*arguments):
        monkeypatch.setattr(sys, "argv", ["quickstart.py", *arguments])
        runpy.run_path(str(SCRIPT), run_name="__main__")
        assert (tmp_path / "quickstart.png").read_bytes().startswith(b"\x89PNG")
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(SCRIPT.parent)
    return main


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_the_clean_table(read, export):
    table = read(EXPORTS[export])
    assert table.to_numpy().tolist() == VALUES
    assert table.index.tolist() == DAYS
    assert [table.index.name, *table.columns] == ["time", "flow", "level"]


@pytest.mark.parametrize(
    ("content", "options", "index", "values"),
    [
        ("volts\n1,5\n2\n-0,25\n", {}, [0, 1, 2], [[1.5], [2], [-0.25]]),
        ("1,5\n7,25\n", {"decimal": ","}, [0, 1], [[1.5], [7.25]]),
        ("1,5\n7,25\n", {"decimal": "."}, [0, 1], [[1, 5], [7, 25]]),
        ("left,right\n1,2\n3,4\n9,0\n", {}, [0, 1, 2], [[1, 2], [3, 4], [9, 0]]),
        ("left,right\n1,2\n3,4\n9,0\n", {"index": True}, [1, 3, 9], [[2], [4], [0]]),
        ("depth (m),heat\n1,2\n3,4\n9,0\n", {}, [1, 3, 9], [[2], [4], [0]]),
        ("0.1 5\n0.2 3\n0.3 8\n", {}, [0.1, 0.2, 0.3], [[5], [3], [8]]),
        ("0.1 5\n0.2 3\n0.3 8\n", {"index": False}, [0, 1, 2], [[0.1, 5], [0.2, 3], [0.3, 8]]),
        (",0\n0,1.5\n1,2.5\n2,0.5\n", {}, [0, 1, 2], [[1.5], [2.5], [0.5]]),
        ("a,b\n5,\nn/a,2\n1,3\n", {}, [0, 1, 2], [[5, np.nan], [np.nan, 2], [1, 3]]),
        ("nan\n1.5\n\n4\n", {}, [0, 1, 2, 3], [[np.nan], [1.5], [np.nan], [4]]),
        ("volts\n-inf\n1.5\n", {}, [0, 1], [[-np.inf], [1.5]]),
        ("t,y\n9:00,1\n9:30,2\n", {}, pd.to_timedelta([540, 570], "min"), [[1], [2]]),
        ("d,y\n01/02/2024,1\n", {"dayfirst": True}, [pd.Timestamp("2024-02-01")], [[1]]),
        ("d,y\n01/02/2024,1\n", {"dayfirst": False}, [pd.Timestamp("2024-01-02")], [[1]]),
        ("d,t,y\n2024-01-02,3:30 PM,1\n", {}, [pd.Timestamp("2024-01-02 15:30")], [[1]]),
        (
            "t,y\n2024-03-31T01:00+01:00,1\n2024-03-31T03:00+02:00,2\n",
            {},
            pd.date_range("2024-03-31", periods=2, freq="h", tz="UTC"),
            [[1], [2]],
        ),
    ],
)
def test_index_and_channels(read, content, options, index, values):
    table = read(content, **options)
    assert table.index.tolist() == list(index)
    np.testing.assert_array_equal(table.to_numpy(), values)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,5\n7,25\n", "decimal, or part two columns; pass --decimal"),
        ("a;b\n1,234;5\n7;2\n", "line 2: '1,234' may have a decimal mark"),
        ("a;b\n1.234;5\n7;2\n", "line 2: '1.234' may have a decimal mark"),
        ("a;b\n1,5;5\n7.5;2,5\n", "line 3: '7.5' is not a number with the decimal mark ','"),
        ("d,y\n01/02/2024,1\n", "line 2: '01/02/2024' may start with the day or the month"),
        ("d,y\n13/02/2024,1\n02/14/2024,1\n", "line 3: .* in the other order"),
        (CLEAN.replace("03-02", "02-30"), "line 3: '2024-02-30' is not a date"),
        (CLEAN.replace("1.5", "#DIV/0!"), "line 2: '#DIV/0!' is not a number"),
        ("volts\n#DIV/0!\n1.5\n", "line 2: '#DIV/0!' is not a number"),
        ("t,y\n23:30,1\n00:30,2\n", "line 3: .* add the date"),
        ("depth,y\n1,1\n5,2\n3,3\n", "line 4: '3' is not a position in order.*--no-index"),
        ("time,flow\n", "no samples"),
        ("", "no samples"),
        ("site\nA1\n", "no row of numbers"),
        (b"PK\x03\x04", "save the table as CSV"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "summary"),
    [
        ("left,right\n1,2\n3,4\n9,0\n", ["3 samples became 48", "channels: left, right"]),
        (EXPORTS["text"], ["became 48", "left out: north", "refined range: -2 to 1200.25"]),
        ("depth,y\n9,1\n6,\n3,5\n0,2\n", ["index: depth, from 9.0 to 0.0", "kept as gaps: 1"]),
        ("t,y\n9:00,1\n9:30,2\n9:35,0\n", ["3 samples became 48", "refined range: 0 to"]),
        ("7\n", ["1 samples became 16", "refined range: 7 to 7"]),
    ],
)
def test_a_table_is_refined(run, tmp_path, content, summary):
    (tmp_path / "table.csv").write_text(content)
    printed = run("table.csv")
    assert all(each in printed for each in summary), printed


@pytest.mark.parametrize("x", [np.arange(5, dtype=">i2"), np.ones((5, 2, 3), complex)])
def test_an_array_is_refined(run, tmp_path, x):
    np.save(tmp_path / "counts.npy", x)
    assert "5 samples became 10" in run("counts.npy", "--levels=1")


def test_as_the_readme_runs_it(tmp_path):
    run = run_python(SCRIPT, "--plot", "trace.png", cwd=tmp_path)
    assert "12,000 samples became 192,000" in run.stdout, run.stderr
    assert (tmp_path / "trace.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.txt"], "cannot refine absent.txt"),
        (["--levels=-1"], "levels must be at least 0"),
        (["twice.csv"], "must not repeat a label"),
    ],
)
def test_a_failure_is_a_message(run, tmp_path, capsys, arguments, message):
    (tmp_path / "twice.csv").write_text(CLEAN.replace("03-13", "03-02"))
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)
    assert message in capsys.readouterr().err
