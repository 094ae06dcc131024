"""One column of a file: its values, what kind they are, and what was odd about it."""

import re
from dataclasses import dataclass, replace
from itertools import groupby, islice, pairwise

import numpy as np

from desteach.data.files import cells, order, values
from desteach.data.files.gathering import gather
from desteach.data.files.layout import Layout, find_layout
from desteach.data.files.problems import DataError, ambiguous, quoted, row_list
from desteach.data.files.rows import Rows, rows_of
from desteach.data.files.settings import CHOICES, Settings
from desteach.data.files.values import Column
from desteach.randomness import Floats

SAMPLE = 2_000  # the rows from which the layout is worked out
MOST_GROUPS = 12
KINDS = {"number": "a plain number", "clock": "a clock time", "span": "a duration with a unit"}


@dataclass(frozen=True)
class Series:
    name: str
    values: Floats
    kind: str  # "times" at which things happened, or "durations"
    in_seconds: bool  # or else in whatever unit the file's plain numbers have
    notes: list[str]
    groups: list[str]  # values for `where`, if the column seems to hold several series


def read_series(content: bytes, settings: Settings) -> Series:
    rows = rows_of(content, settings)
    layout = find_layout(list(islice(rows.read(), SAMPLE)), settings.header_row)
    if len(layout.body) == 1 and layout.width >= 5 and not layout.header and not settings.column:
        listed = [(layout.start, [cell]) for cell in layout.body[0] if cell]  # all on one line
        rows, layout = Rows(lambda: iter(listed)), find_layout(listed[-1:], 0)
    chosen = layout.choose(settings.column)
    name = "+".join(map(layout.name, chosen))
    label = _label_column(layout) if settings.where is None else None
    found = gather(rows, layout, chosen, label, settings)
    if not found.texts:
        raise DataError(f"Column {quoted(name)} has no values. Choose another with column=.")
    column = Column(name, found.texts, found.rows, settings)
    numbers, kind = _interpret(column, found.forms, rows.from_spreadsheet)
    if kind == "durations" and (totals := _totals_at_the_end(numbers, found.rows)):
        numbers, found.remarks = numbers[:-totals], sorted(found.remarks + found.rows[-totals:])
        found.labels = found.labels[:-totals]

    notes = []
    if found.missing:
        cost = " Each one merges two gaps into one." * (kind == "times")
        notes.append(f"No value in {row_list(found.missing)}: left out.{cost}")
    if found.remarks:
        notes.append(f"Left out as a remark or a total: {row_list(found.remarks)}.")
    if kind == "times" and len(early := np.flatnonzero(np.diff(numbers) < 0)):
        notes.append(_out_of_order(column, numbers, early))
    if kind == "times" and chosen[0] in layout.clocks:
        notes += [
            f"Column {quoted(layout.name(day))} has several dates. To read each time with its "
            f"date, use column={quoted(f'{layout.name(day)}+{name}')}."
            for day in layout.dates
            if len({*filter(cells.form, layout.cells(day))}) > 1
        ]
    groups = [] if label is None else _groups(layout.name(label), found.labels, numbers)
    if groups:
        notes.append(str(ambiguous("The column seems to hold several series.", "where", groups)))
    return Series(
        name,
        numbers,
        kind,
        set(found.forms) != {"number"} or bool(_meant_as_clock(column)),
        notes,
        groups,
    )


def _interpret(column: Column, forms: dict[str, str], from_spreadsheet: bool) -> tuple[Floats, str]:
    settings = column.settings
    if set(forms) == {"number"} and (clock := _meant_as_clock(column)):
        texts = [_with_a_colon(text, column) for text in column.texts]
        settings = replace(settings, clock=clock)
        column, forms = replace(column, texts=texts, settings=settings), {"clock": ""}
    if set(forms) == {"number", "clock"} and settings.clock == "m:ss":  # 45.2 beside 1:02.3
        texts = [text if ":" in text else f"0:{text}" for text in column.texts]
        column, forms = replace(column, texts=texts), {"clock": ""}
    if set(forms) == {"clock", "span"} and all(t.count(":") != 1 for t in column.texts):
        forms = {"span": ""}  # 23:10:00 beside 1 day, 2:03:04
    if len(forms) > 1:
        (a, one), (b, other), *_ = forms.items()
        stopwatch = ' If the numbers are seconds, say clock="m:ss".' * (
            {a, b} == {"number", "clock"}
        )
        raise DataError(
            f"{column.place(one)} is {KINDS.get(a, 'a date')}, but {column.place(other)} is "
            f"{KINDS.get(b, 'a date')}. Write them all in one way.{stopwatch}"
        )
    if "moment" in forms:
        return values.moments(column), settings.kind or "times"
    if "clock" in forms:
        return _clock_column(column, from_spreadsheet)
    numbers = values.numbers(column) if "number" in forms else values.spans(column)
    rises = order.mostly_rises(np.diff(numbers))
    return numbers, settings.kind or ("times" if rises else "durations")


def _meant_as_clock(column: Column) -> str | None:
    """People also write 2:36 as 2.36, and 12:59 as 1259."""
    if re.search(r"\b(min|mm?)[.,](sec|ss)\b", column.name.lower()):
        return column.settings.clock or "m:ss"
    return column.settings.clock


def _with_a_colon(text: str, column: Column) -> str:
    if not (parts := re.fullmatch(r"(\d+)(?:[.,](\d\d?))?", text)):
        raise column.impossible(text, "clock time")
    if parts[2] is None and len(text) > 2:
        return f"{text[:-2]}:{text[-2:]}"
    return f"{parts[1]}:{parts[2] or '':0<2}"  # a spreadsheet shortens 2.30 to 2.3


def _totals_at_the_end(numbers: Floats, rows: list[int]) -> int:
    """How many of the last values are only the sum or the mean of those above them."""
    for count in (2, 1):
        data, last = numbers[:-count], numbers[-count:]
        if len(data) >= 5 and np.ptp(data):
            is_sum, is_mean = (np.isclose(last, f(data), rtol=0.002) for f in (np.sum, np.mean))
            is_set_off = rows[-count] - rows[-count - 1] > rows[1] - rows[0]
            if (is_sum | is_mean).all() and (is_sum.any() or is_set_off):
                return count
    return 0


def _clock_column(column: Column, from_spreadsheet: bool) -> tuple[Floats, str]:
    settings, seconds = column.settings, values.clocks(column)
    # A spreadsheet may show a duration of 52 seconds as 12:00:52 AM.
    is_log = (
        column.texts[0].endswith(("m", "m.")) and seconds.max() >= order.HOUR
    ) or order.is_clock_log(seconds)
    kind = settings.kind or ("times" if is_log else "durations")
    if (
        (from_spreadsheet or settings.clock)
        and not (seconds % 60).any()
        and column.texts[0].count(":") == 2
    ):
        if settings.clock is None and kind == "durations":
            cause = (
                f"A spreadsheet takes 1:30 for an hour and a half, and has stored "
                f"{column.place(column.texts[0])}. Were hours meant, or minutes?"
            )
            raise ambiguous(cause, "clock", CHOICES["clock"])
        seconds = seconds / 60 if settings.clock == "m:ss" else seconds
    wraps = kind == "times" and seconds.max() < values.DAY
    return order.past_midnight(seconds) if wraps else seconds, kind


def _out_of_order(column: Column, numbers: Floats, early: np.typing.NDArray[np.intp]) -> str:
    rows = [column.rows[place + 1] for place in early]
    at_one = ":" in column.texts[0] and (numbers[early[0] : early[0] + 2] // 3600 == [12, 1]).all()
    cure = " For a 12-hour clock, add AM and PM." if at_one else ""
    return f"Out of order: {row_list(rows)}, earlier than the row above.{cure}"


def _label_column(layout: Layout) -> int | None:
    """The first column of words, if it could name the series that each row belongs to."""
    for column in range(layout.width):
        labels = set(layout.cells(column))
        if column not in layout.numeric and len(labels) <= MOST_GROUPS and "" not in labels:
            return column
    return None


def _groups(name: str, labels: list[str], numbers: Floats) -> list[str]:
    """Blocks of rows, of which some hold rising times although the whole column does not."""
    blocks = [(label, len(list(run))) for label, run in islice(groupby(labels), MOST_GROUPS + 1)]
    if not 1 < len(blocks) == len(dict(blocks)) <= MOST_GROUPS:
        return []
    parts = np.split(numbers, np.cumsum([size for _, size in blocks])[:-1])
    restarts = any(after[0] < before[-1] for before, after in pairwise(parts))
    rising = [order.mostly_rises(np.diff(part)) for part in parts]
    is_mixed = any(rising) and (restarts or not all(rising)) and np.any(np.diff(numbers) < 0)
    return [f"{name}={label}" for label, _ in blocks] if is_mixed else []
