"""`desteach fit` on files as people keep them."""

import re

import numpy as np
import pytest

from desteach.cli import main
from tests.data.test_read_log import DAYS, blocks, truth
from tests.data.test_read_times import workbook


@pytest.fixture
def fit(tmp_path, capsys):
    def fit(content, *options):
        (file := tmp_path / "it's data").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        status, said = main(["fit", str(file), *options]), capsys.readouterr()
        assert status == bool(said.err)
        return said.out + said.err

    return fit


def samples(said):
    """The size and the mean of each thing that was fitted."""
    return [
        (int(n), float(mean))
        for n, mean in re.findall(r"(\d+) values from .*: mean ([\d.]+),", said)
    ]


def column(heading, cells):
    return "\n".join([heading, *cells.split()])


def test_a_log_gets_both_fits_and_python_that_runs(fit):
    said = fit("arrival,start,end\n" + blocks(DAYS, form="%Y-%m-%d %H:%M:%S"))
    gaps, services, _ = truth(*DAYS)
    assert np.ravel(samples(said)) == pytest.approx(
        [39, np.mean(gaps), 42, np.mean(services)], rel=1e-3
    )
    exec(said[said.index("import desteach") :], made := {})
    assert (made["servers"], made["result"].arrivals) == (1, 14)
    assert made["services"].mean == pytest.approx(np.mean(services), rel=0.1)


def test_where_nothing_fits_the_python_uses_the_data(fit):
    rows = [f"{5 + k * 7 % 11},{[2, 60][k * k % 7 < 2] + k % 3}" for k in range(120)]
    said = fit("\n".join(["gap,service", *rows]))
    assert "two peaks" in said
    exec(said[said.index("import desteach") :], made := {})
    assert type(made["services"]).__name__ == "Empirical"


@pytest.mark.parametrize(
    ("text", "options", "size", "mean"),
    [
        (column("came", "0750 0756 0801 0812 0815 0840"), [], 5, 600),
        (column("came", "07.50 07.56 08.01 08.12 08.15 08.40"), [], 5, 600),
        (column("came", "7h50 7h56 8h01 8h12 8h15 8h40"), [], 5, 600),
        (column("came", "7.50am 7.56am 8.01am 8.12am 8.15am 8.40am"), [], 5, 600),
        (column("came", "1150 1156 1201 1212 1215 1240"), ["--clock=h:mm"], 5, 600),
        (column("came", "1150 1156 1201 1212 1215 1240"), ["--kind=times"], 5, 18),
        (column("t", "10.05.15 10.06.40 10.07.05 10.08.30 10.09.10 10.10.15"), [], 5, 60),
        (column("Service time", "1 2 2 3 5 8 14"), [], 7, 5),
        ("3.1 2.2 4.0 2.9\n2.5 3.7 2.0 3.3\n3.9 2.4 3.0 3.5\n2.5", [], 13, 3),
        ("3 2\n2 4\n4 3", ["--column=all"], 6, 3),
        (
            "calls per hour;frequency;relative frequency\n0;2;0.2\n1;5;0.5\n3;3;0.3\nTotal;10;1",
            [],
            10,
            1.4,
        ),
        ("minutes,customers\n2,2\n4,5\n5,3", ["--weights=customers"], 10, 3.9),
        (
            "Counted by the desk\nof Mill Lane 12\nask at room B\nwe thank them\nTHE DATA:\n3 7 1 "
            "5\n1 6 1 9\n4 8 2 2\n1 5 1 7\n6 9 1 1",
            ["--column=1"],
            5,
            3,
        ),
    ],
)
def test_each_kind_of_file_is_read_rightly(fit, text, options, size, mean):
    assert samples(fit(text, *options)) == [(size, mean)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (column("came", "1150 1156 1201 1212 1215 1240"), '--clock "h:mm"'),
        (column("x", "1 2 2 3 5 6 9 13 19 30 58"), '--kind "durations"'),
        (
            column("t", "8:01:00 8:02:30 3:04:00 8:05:10 8:09:00 8:09:30 8:11:00 8:14:00 8:15:00"),
            '--leave-out "4"',
        ),
        ("dauer\n45 Sekunden\n1 Minuten\n50 Sekunden", 'unit "Sekunden"'),
        ("wer;dauer\na;2 Minuten\nb;3 Minuten", 'unit "Minuten"'),
        ("length,frequency\n0-2,5\n2-4,9\n4-6,7\n6-8,3\n8-10,1", '"0-2" is a class'),
        ("length,frequency\n1,0.25\n2,0.75", "whole numbers"),
    ],
)
def test_nothing_is_fitted_to_what_may_be_misread(fit, text, said):
    printed = " ".join(fit(text).split())
    assert said in printed and "Best fit" not in printed


def test_a_header_in_two_rows_gives_names(fit, tmp_path):
    table = [[None, "north", None, "south", None], ["slot", "cars", "wait", "cars", "wait"]]
    book = workbook(tmp_path, Data=table + [[f"s{k}", k % 3, 9, k % 4, 7] for k in range(8)])
    assert '--column "north wait" or --column "south cars"' in fit(book)
    assert samples(fit(book, "--column=South cars", "--counts")) == [(8, 1.5)]
