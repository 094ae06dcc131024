"""Filling in the gradebook that an instructor exported from Canvas or Moodle."""

import csv
import io
import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from desteach.data.files.text import encoding_of
from desteach.grading.grade import Grade
from desteach.grading.notebooks import NotebookError

NAME_COLUMNS = (
    ("student",),
    ("full name",),
    ("first name", "last name"),
    ("first name", "surname"),
)
LOGIN_COLUMNS = ("sis login id", "sis user id", "id number", "username", "email address")
NO_STUDENT = ("", "points possible")
TOP_ROWS = 10  # the headings are in one of these


class Gradebook:
    """It is read before the grading starts, so that a wrong file or column shows at once."""

    def __init__(self, path: Path, column: str | None) -> None:
        content = path.read_bytes()
        self._encoding = encoding_of(content, [column or ""])
        try:
            text = content.decode(self._encoding)
            top = text.splitlines()[:TOP_ROWS]
            headings = next((line for line in top if re.search("student|name", line, re.I)), "")
            self._separator = max(",;\t", key=headings.count)
            self._rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=self._separator))
        except (UnicodeError, csv.Error):
            raise NotebookError(
                f"{path} is no readable CSV file. Export it again, as CSV."
            ) from None
        headers = [
            (place, names)
            for place, row in enumerate(self._rows[:TOP_ROWS])
            for names in NAME_COLUMNS
            if {*names} <= {*map(_plain, row)}
        ]
        if not headers:
            raise NotebookError(
                f"{path} has no column of names in its first rows. Export it from Canvas's "
                "gradebook, or Moodle's gradebook or grading worksheet, in English."
            )
        place, self._names = headers[0]
        titles, *below = self._rows[place:]
        self._header = [_plain(title) for title in titles]
        self._students = [row for row in below if _plain(self._name(row)) not in NO_STUDENT]
        wanted = _plain(column or "grade")
        # Canvas puts a number after each assignment's name, and Moodle words around it.
        bare = [re.sub(r"^assignment: | \((\d+|real)\)$", "", name) for name in self._header]
        found = [k for k, name in enumerate(self._header) if wanted in (name, bare[k])]
        if len(found) != 1:
            raise NotebookError(
                f"Say which column to fill, with --column. They are: {', '.join(titles)}."
            )
        self._column = found[0]

    def _cell(self, row: list[str], name: str) -> str:
        place = self._header.index(name) if name in self._header else len(row)
        return row[place].strip() if place < len(row) else ""

    def _name(self, row: list[str]) -> str:
        return " ".join(self._cell(row, part) for part in self._names).strip()

    def _id(self, row: list[str]) -> str:
        written = self._cell(row, "id") or self._cell(row, "identifier")
        return _plain(written).rpartition(" ")[2].removesuffix(".0")

    def _rows_of(self, student: str, platform_id: str) -> list[list[str]]:
        if platform_id and any(map(self._id, self._students)):
            return [row for row in self._students if self._id(row) == platform_id]
        return [
            row
            for row in self._students
            if _letters(student) in _spellings(self._name(row))
            or student.casefold() in (self._cell(row, name).casefold() for name in LOGIN_COLUMNS)
        ]

    def filled(self, grades: list[Grade]) -> tuple[bytes, list[str]]:
        """The file with each student's total in it, and what could not be entered, and why."""
        totals: dict[tuple[str, str], list[Grade]] = defaultdict(list)
        for grade in grades:
            totals[grade.submission.student, grade.submission.platform_id].append(grade)
        matches = {who: self._rows_of(*who) for who in totals}
        claimed = [id(rows[0]) for rows in matches.values() if len(rows) == 1]
        remarks = []
        for who, rows in matches.items():
            student, graded = who[0], [g.marks.score for g in totals[who] if g.marks.sheet]
            if len(rows) != 1 or claimed.count(id(rows[0])) > 1:
                remarks.append(f"{student}: {'no' if not rows else 'no single'} row fits")
            elif not graded:
                remarks.append(f"{student}: not graded")
            else:
                row, score = rows[0], f"{sum(graded):g}"
                row += [""] * (self._column + 1 - len(row))
                if (old := row[self._column].strip()) in ("", "-"):
                    row[self._column] = score.replace(".", ",") if self._separator == ";" else score
                elif _as_score(old) != score:
                    remarks.append(f"{student}: has {old} already, so {score} was not entered")
        remarks += [
            f"{self._name(row)}: no submission" for row in self._students if id(row) not in claimed
        ]
        out = io.StringIO()
        csv.writer(out, delimiter=self._separator).writerows(self._rows)
        return out.getvalue().encode(self._encoding), remarks


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _as_score(cell: str) -> str:
    try:
        return f"{float(cell.replace(',', '.')):g}"
    except ValueError:
        return cell


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name))).casefold()


def _spellings(name: str) -> set[str]:
    """With its words in any rotation, since the last name may come first."""
    words = name.replace(",", " ").split()
    return {_letters("".join(words[k:] + words[:k])) for k in range(len(words))}
