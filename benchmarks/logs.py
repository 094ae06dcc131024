"""Reading a log, beside pandas reading the file and parsing the same three columns of times.

python -m benchmarks.logs
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import desteach as ds
from benchmarks.engine import least_times

ROWS = 100_000
TIMES = ["arrival", "start", "end"]
FORMS = {"dates with times": "%Y-%m-%d %H:%M:%S", "clock times, and a column of dates": "%H:%M:%S"}


def write(path, rows, form):
    """Days of 500 customers."""
    rng = np.random.default_rng(1)
    arrivals = rng.exponential(60, (rows // 500, 500)).round().cumsum(axis=1)
    arrivals = (arrivals + 8 * 3600 + 86400 * np.arange(rows // 500)[:, None]).ravel()
    starts = arrivals + rng.integers(0, 200, rows)
    seconds = arrivals, starts, starts + rng.integers(10, 100, rows)
    moments = [pd.to_datetime(each, unit="s", origin="2020-01-01") for each in seconds]
    columns = {name: each.strftime(form) for name, each in zip(TIMES, moments, strict=True)}
    dates = {} if "%Y" in form else {"date": moments[0].strftime("%Y-%m-%d")}
    pd.DataFrame({"id": np.arange(1, rows + 1), **dates, **columns}).to_csv(path, index=False)


def by_pandas(path, form):
    table = pd.read_csv(path)
    return [pd.to_datetime(table[name], format=form) for name in TIMES]


def main():
    for name, form in FORMS.items():
        with tempfile.TemporaryDirectory() as folder:
            small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
            write(small, ROWS, form)
            write(large, 10 * ROWS, form)
            _, starts, ends = by_pandas(small, form)
            assert sorted(ds.read_log(small).services) == sorted((ends - starts).dt.total_seconds())
            times = least_times({"ours": (ds.read_log, small), "pandas": (by_pandas, small, form)})
            longer = least_times({"ours": (ds.read_log, large)}, rounds=1)["ours"]
        print(
            f"{name}: {times['ours']:.2f} s, which is {times['ours'] / times['pandas']:.1f} times "
            f"pandas' time. Ten times the rows take {longer / times['ours']:.1f} times as long."
        )


if __name__ == "__main__":
    main()
