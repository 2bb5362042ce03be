"""The quickstart runs, and reads an ordinary export as it reads a clean file."""

import re
import runpy
import sys
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from matplotlib.axes import Axes

import ppha

from ..support import ROOT, run_python

SCRIPT = ROOT / "examples/quickstart.py"

CLEAN = "time,flow,level\n2024-03-01,1.5,1200.25\n2024-03-02,-2,7\n2024-03-13,0.25,8\n"
VALUES = [[1.5, 1200.25], [-2, 7], [0.25, 8]]
DAYS = pd.to_datetime(["2024-03-01", "2024-03-02", "2024-03-13"]).tolist()
TABLE = pd.DataFrame(VALUES, pd.Index(DAYS, name="time"), ["flow", "level"]).reset_index()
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
    "units in words": CLEAN.replace("level\n", "level\nseconds,litres,metres\n"),
    "full-width digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15"),
    "empty rows and columns": CLEAN.replace("\n", ",\n,,,\n"),
    "text": CLEAN.replace("\n", ',"north, upper"\n'),
    "month first": "time,flow,level\n3/1/24,1.5,1200.25\n3/2/24,-2,7\n3/13/24,0.25,8",
    "header as a comment": f"# gauge 7\n# {CLEAN}",
    "header as a comment, with spaces": "# " + CLEAN.replace(",", " "),
    "a comment with a number": f"# gauge,7,8\n{CLEAN}",
    "to_csv": TABLE.to_csv(),
    "to_csv of some rows": TABLE.set_axis([0, 3, 7]).to_csv(),
    "date second": TABLE.assign(site="Mill 2019")[["site", *TABLE]].to_csv(index=False),
    "date last": TABLE[["flow", "level", "time"]].to_csv(index=False),
    "compact dates": CLEAN.replace("2024-03-", "202403"),
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SCRIPT.parent)
    exports = import_module("exports")

    def write_and_read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return exports.read(path, exports.Hints(**options)).table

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
        ("t,d,y\n3:30,2024-01-02,1\n", {}, [pd.Timestamp("2024-01-02 03:30")], [[1]]),
        ("d,y\n24-03-01,1\n24-03-02,2\n", {"date_format": "%y-%m-%d"}, DAYS[:2], [[1], [2]]),
        ("d,y\n1-Mar-24,1\n2-Mar-24,2\n", {"date_format": "%d-%b-%y"}, DAYS[:2], [[1], [2]]),
        ("d,y\n01/03/24,1\n02/03/24,2\n", {"dayfirst": True}, DAYS[:2], [[1], [2]]),
        ("d,y\n1 Mar 2024,1\n2 Mar 2024,2\n", {}, DAYS[:2], [[1], [2]]),
        ("run,d,y\nRun 1,01Mar2024,1\nRun 2,02Mar2024,2\n", {}, DAYS[:2], [[1], [2]]),
        ("date,y\n45352,1\n45355,2\n", {"index": True}, [45352, 45355], [[1], [2]]),
        ("t,y\n11:00 AM,1\n1:30 PM,2\n", {}, pd.to_timedelta([660, 810], "min"), [[1], [2]]),
        (",t,y\n0,0.5,4\n1,0.7,2\n2,3.0,1\n", {}, [0.5, 0.7, 3], [[4], [2], [1]]),
        ("y,time\n4,0.5\n2,0.7\n", {}, [0.5, 0.7], [[4], [2]]),
        ("# t volts\n0.5 4\n0.7 2\n", {}, [0.5, 0.7], [[4], [2]]),
        ("# run 7\n0.5 4\n0.7 2\n", {}, [0, 1], [[0.5, 4], [0.7, 2]]),
        ("0,1\n0.5,4\n0.2,2\n", {"header": True}, [0, 1], [[0.5, 4], [0.2, 2]]),
        ("0,1\n0.5,4\n", {"header": False}, [0, 1], [[0, 1], [0.5, 4]]),
        ("y,y\n0.5,4\n0.2,2\n", {}, [0, 1], [[0.5, 4], [0.2, 2]]),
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
    ("header", "names"),
    [
        ("x,y\nm,m", ["x", "y"]),
        ("x,y\n,-", ["x", "y"]),
        ("x,y\nfurlongs,chains", ["x", "y"]),
        ("flow,level\nm3/s,m", ["flow", "level"]),
        ("flow,level\n[cumecs],[fathoms]", ["flow", "level"]),
        ("heat,wet\n°C,%", ["heat", "wet"]),
        ("Gauge,Mill\nflow,level\nl/min,mm", ["flow", "level"]),
        ("# gauge 7\n# flow,level\n# m^3/s,m", ["flow", "level"]),
        # These are names, though units look the same.
        ("Gauge,Mill\nt,h", ["t", "h"]),
        ("Gauge,Mill\n\nV,A", ["V", "A"]),
        ("V,A", ["V", "A"]),
    ],
)
def test_a_row_of_units_does_not_replace_the_names(read, header, names):
    table = read(f"{header}\n0.5,4\n0.2,2\n", index=False)
    assert table.columns.tolist() == names
    assert table.to_numpy().tolist() == [[0.5, 4], [0.2, 2]]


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
        ("volts\n1.5\n(2.5)\n", r"line 3: '\(2.5\)' is not a number; write a negative"),
        ("volts\n2.5-\n1.5\n", "line 2: '2.5-' is not a number; write a negative"),
        ('y,note\n1,"two\nlines"\n2,a\n3?,b\n', "line 5: '3\\?' is not a number"),
        ("t,y\n23:30,1\n00:30,2\n", "line 3: .* add the date"),
        ("depth,y\n1,1\n5,2\n3,3\n", "line 4: '3' is not a position in order.*--no-index"),
        *(
            (f"day,y\n{first},1\n{second},2\n", f"line 2: '{first}' .*--date-format")
            for first, second in [
                ("24-03-01", "24-03-02"),
                ("24/03/01 10:00:00.1234", "24/03/02 10:00:00.1234"),
                ("24.03.01", "24.03.02"),
                ("1-Mar-24", "2-Mar-24"),
                ("01-MAR-24", "02-MAR-24"),
                ("1-Mar", "2-Mar"),
                ("Jan-24", "Feb-24"),
            ]
        ),
        ("date,y\n45352,1\n45355,2\n", "line 2: '45352' .*--index"),
        ("45352,1.5\n45355,2\n45356,0\n", "line 1: '45352' .*--index"),
        ("time,y\n2024Q1,1\n2024Q3,2\n", "line 2: '2024Q1' .*--date-format"),
        ("0,1\n0.5,4\n", "0,1 may be names or a sample; pass --header"),
        ("year,month,day,y\n2024,3,1,5\n", "split into year, month, day; join"),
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
        ("date,y\n,m/s\n2024-03-01,1\n", ["index: date,", "channels: y\n", "units: m/s\n"]),
        ("a,b,c\n1,,2\n0,,5\n", ["channels: a, c\n", "left out: b\n"]),
        ("7\n", ["1 samples became 16", "refined range: 7 to 7"]),
    ],
)
def test_a_table_is_refined(run, tmp_path, content, summary):
    (tmp_path / "table.csv").write_text(content)
    printed = run("table.csv")
    assert all(each in printed for each in summary), printed


@pytest.mark.parametrize(
    ("times", "method"),
    [
        ([0.1, 0.2, 0.3, 0.4], "refine,"),
        ([1, 2, 3, 5], "interp in place of refine"),
        (pd.date_range("2024", periods=4, freq="D"), "refine,"),
        (pd.date_range("2024", periods=4, freq="MS"), "interp in place of refine"),
    ],
)
def test_the_method_is_named_and_monotone_keeps_the_range(run, tmp_path, times, method):
    pd.DataFrame({"time": times, "rain": [80, 0, 12, 140]}).to_csv(tmp_path / "rain.csv")
    free, bounded = run("rain.csv"), run("rain.csv", "--monotone")
    assert f"method: {method}" in free
    assert f"method: {method}" in bounded
    ranges = [re.search(r"refined range: (.*) to (.*)", each).groups() for each in (free, bounded)]
    is_inside = [0 <= float(low) < float(high) <= 140 for low, high in ranges]
    assert is_inside == ["--monotone" not in free, True]
    assert "hint" not in bounded


def test_monotone_flattens_a_peak_between_uneven_samples(run, tmp_path):
    t = np.array([-5, -4, -3, -1, 1, 2, 4, 5])
    np.savetxt(tmp_path / "peak.txt", np.c_[t, 25 - t**2], header="t height")
    assert "hint: height leaves" in run("peak.txt")
    assert "refined range: 0 to 24\n" in run("peak.txt", "--monotone")


@pytest.mark.parametrize("before", [{}, {"time": [0, 1, 5]}, {"date": DAYS}])
@pytest.mark.parametrize("row_numbers", [False, True])
def test_a_curve_is_drawn_in_the_plane(run, tmp_path, monkeypatch, before, row_numbers):
    points, drawn = pd.DataFrame({"x": [0, 2, 4], "y": [0, 3, 1]}), []
    pd.DataFrame({**before, **points}).to_csv(tmp_path / "track.csv", index=row_numbers)
    monkeypatch.setattr(Axes, "plot", record_plots(drawn))
    assert "coordinates: x, y\n" in run("track.csv", "--curve", "--levels=2")
    np.testing.assert_array_equal(drawn[0], ppha.refine_curve(points, 2))


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "inf"])
def test_a_gap_in_a_curve_is_reported_by_its_line(run, tmp_path, capsys, cell):
    (tmp_path / "track.csv").write_text(f"Track\nt,x,y\n0,0,0\n# a stop\n\n,1,2\n2,3,{cell}\n3,4,4")
    with pytest.raises(SystemExit, match="2"):
        run("track.csv", "--curve")
    assert "line 7: y is missing or not finite" in capsys.readouterr().err


def record_plots(drawn, plot=Axes.plot):
    def record(axes, x, y, *arguments, **options):
        drawn.append(np.c_[x, y])
        return plot(axes, x, y, *arguments, **options)

    return record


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
        (["--curve"], "--curve needs two columns"),
        (["gap.npy", "--curve"], "row 2: column 1 is missing"),
        (["far.csv"], "too far from zero"),  # which is no reason to use interp
        (["twice.csv"], "must not repeat a label"),
    ],
)
def test_a_failure_is_a_message(run, tmp_path, capsys, arguments, message):
    (tmp_path / "twice.csv").write_text(CLEAN.replace("03-13", "03-02"))
    np.save(tmp_path / "gap.npy", [[0, 0], [np.nan, 1]])
    (tmp_path / "far.csv").write_text("t,y\n1e15,1\n1000000000000008,2\n")
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)
    assert message in capsys.readouterr().err
