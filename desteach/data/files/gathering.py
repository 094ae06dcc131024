"""Going down the rows of a file, and sorting one column's cells into values and the rest."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from sys import intern

from desteach.data.files import cells
from desteach.data.files.cells import Row
from desteach.data.files.layout import Layout, at, is_comment
from desteach.data.files.problems import DataError, ambiguous, quoted
from desteach.data.files.rows import Rows
from desteach.data.files.settings import Settings, folded

SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg|median|sd|stdev|min|max|count)\b\W*")


@dataclass
class Gathered:
    texts: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    missing: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    forms: dict[str, str] = field(default_factory=dict)  # an example of each


def _wanted_rows(rows: Rows, layout: Layout, settings: Settings) -> Iterator[Row]:
    again = layout.header, [heading.split(" (")[0] for heading in layout.header]
    body = (r for r in rows.read() if r[0] >= layout.start and any(r[1]) and r[1] not in again)
    if settings.where is None:
        yield from body
        return
    name, _, wanted = settings.where.partition("=")
    if (column := layout.find(name.strip())) is None:
        names = ", ".join(quoted(layout.name(c)) for c in range(min(layout.width, 20)))
        raise DataError(f"There is no column {quoted(name)} for where=. The columns are {names}.")
    wanted, matches = folded(wanted), dict[str, bool]()
    for number, row in body:
        if (cell := at(row, column)) not in matches:
            matches[cell] = folded(cell) == wanted
        if matches[cell]:
            yield number, row
    if not any(matches.values()):
        choices = [f"{name}={cell}" for cell in islice(matches, 50)]
        raise ambiguous(f"No row has {quoted(settings.where)}.", "where", choices)


def gather(
    rows: Rows, layout: Layout, chosen: list[int], label: int | None, settings: Settings
) -> Gathered:
    """The cells of the `chosen` column, each with the cell of the `label` column beside it."""
    found = Gathered()
    words = [column for column in range(layout.width) if column not in chosen][:1]
    unreadable: Row | None = None
    for number, row in _wanted_rows(rows, layout, settings):
        parts = [at(row, column) for column in chosen]
        text = " ".join(parts).lower()
        if is_comment(row) and not cells.digit_count(row[0][:2]):
            continue
        if any(SUMMARY.fullmatch(at(row, column).lower()) for column in words):
            found.remarks.append(number)
        elif len(row) != layout.width and _is_ragged(row, layout, rows.is_spaced):
            raise _ragged(number, row, layout, rows.is_spaced)
        elif any(map(cells.is_missing, parts)):
            found.missing.append(number)
        elif form := cells.form(text):
            found.forms.setdefault(form, text)
            if unreadable:
                raise _unreadable(*unreadable, found)
            found.texts.append(text)
            found.rows.append(number)
            found.labels += [] if label is None else [intern(at(row, label))]
        else:  # a remark if it stands below the data, and else a mistake
            unreadable = unreadable or (number, parts)
            found.remarks.append(number)
            if text[0].isdigit() and found.rows[-1:] == [number - 1]:
                raise _unreadable(*unreadable, found)
    if unreadable and not found.texts:
        raise _unreadable(*unreadable, found)
    return found


def _is_ragged(row: list[str], layout: Layout, is_spaced: bool) -> bool:
    """Might its values have slid into other columns?"""
    if len(row) > layout.width:
        return any(map(cells.form, row[layout.width :]))
    return len(row) <= max(layout.numeric) and any(map(cells.form, row)) and is_spaced


def _ragged(number: int, row: list[str], layout: Layout, is_spaced: bool) -> DataError:
    cure = "Write NA in an empty cell."
    if len(row) > layout.width:
        cure = "Look for a cell too many."
    if len(row) > layout.width and not is_spaced:
        cure = "If decimal commas have split its numbers, save the file with semicolons or tabs."
    return DataError(
        f"Row {number} has {len(row)} cells where the table has {layout.width}, so I cannot tell "
        f"which is which. {cure}"
    )


def _unreadable(number: int, parts: list[str], found: Gathered) -> DataError:
    aside = f" If that row is the header, say header_row={number}." * (len(found.rows) < 3)
    return DataError(
        f"{quoted(' '.join(parts))} in row {number} is no number or time. Mend it, or empty the "
        f"cell.{aside}"
    )
