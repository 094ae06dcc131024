"""The browser reads spreadsheets with openpyxl. That has to give what calamine gives."""

from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

import desteach as ds
from desteach.data.files import workbooks

COLUMNS = {
    "numbers": [1, 2.5, 1234.567, None, 4, 0.125],
    "text": ["1:30", "2:10", "0:45", "3:00", "1:05", "2:20"],
    "errors": [1.5, "#DIV/0!", 2, "#N/A", 3, 4],
    "clock": [time(9, k, 7 * k) for k in range(6)],
    "moments": [datetime(2026, 3, 1, 23, 30) + timedelta(minutes=10 * k) for k in range(6)],
    "days": [date(2026, 3, 1 + 2 * k) for k in range(6)],
    "durations": [timedelta(hours=7 * k, seconds=90.5) for k in range(6)],
}


def outcome(path, **options):
    try:
        return ds.read_times(path, **options).round(3).tolist()
    except ds.DataError as error:
        return str(error)


@pytest.mark.filterwarnings("ignore::desteach.DataWarning")
@pytest.mark.parametrize("column", COLUMNS)
def test_both_readers_agree(tmp_path, monkeypatch, column):
    book = openpyxl.Workbook()
    book.active["A1"], sheet = "Only a note", book.create_sheet("data")
    for row, value in enumerate([column, *COLUMNS[column]], 3):
        sheet.cell(row, 2, value)
    book.save(path := tmp_path / "a.xlsx")
    expected = outcome(path), outcome(path, sheet="other")
    monkeypatch.setattr(workbooks, "find_spec", lambda name: None)
    assert (outcome(path), outcome(path, sheet="other")) == expected


def test_the_browser_says_what_it_cannot_read(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "find_spec", lambda name: None)
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "only xlsx and CSV" in outcome(tmp_path / "a.xls")
