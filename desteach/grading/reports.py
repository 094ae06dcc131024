"""What grading leaves behind: two tables, a page for each student, and one for the class."""

import hashlib
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from html import escape
from itertools import count
from pathlib import Path
from statistics import fmean

from desteach.checks.verdict import NOT_ATTEMPTED
from desteach.engine.trace import Value
from desteach.engine.trace.table import Table
from desteach.grading.grade import Grade
from desteach.grading.marking import Mark
from desteach.grading.notebooks import write_whole

RECORD = ".written.json"  # the digest of each file as it was written
GRADES = (
    "student",
    "notebook",
    "score",
    "max_score",
    "status",
    "platform_id",
    "late",
    "file",
    "feedback",
    "student_id",
)
SCORES = ("student", "platform_id", "notebook", "exercise", "score", "max_score", "slip")
STYLE = (
    "body{font:16px/1.45 system-ui,sans-serif;max-width:62em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;width:100%}td{white-space:pre-line}"
    "td,th{text-align:left;vertical-align:top;padding:.35em .8em;border-bottom:1px solid #8886}"
    "td:nth-child(-n+2){white-space:nowrap}:root{color-scheme:light dark}"
)


def write_reports(grades: list[Grade], out: Path, gradebook: bytes | None = None) -> list[Path]:
    """Returns the new names of any files that had been edited, and were moved out of the way."""
    pages: dict[str, list[Grade]] = defaultdict(list)
    for grade in grades:
        pages[_page_name(grade)].append(grade)
    files = {
        "grades.csv": _csv(GRADES, map(_grade_row, grades)),
        "scores.csv": _csv(SCORES, (row for grade in grades for row in _score_rows(grade))),
        "class.html": _class_page(grades),
        **{name: _feedback(own) for name, own in pages.items()},
    }
    record: dict[str, str] = {}
    with suppress(OSError, ValueError, TypeError):
        record = dict(json.loads((out / RECORD).read_bytes()))
    moved = []
    contents = {name: text.encode("utf-8", "replace") for name, text in files.items()}
    for name, content in (contents | ({"gradebook.csv": gradebook} if gradebook else {})).items():
        path = out / name
        if path.exists() and _digest(path.read_bytes()) not in (record.get(name), _digest(content)):
            names = (path.with_stem(f"{path.stem}.edited-{k}") for k in count(1))
            moved.append(path.rename(next(other for other in names if not other.exists())))
        write_whole(path, content)
        record[name] = _digest(content)
    write_whole(out / RECORD, json.dumps(record).encode())
    return moved


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _page_name(grade: Grade) -> str:
    """Safe as a file name, and different for different students even where case is ignored."""
    who = grade.submission
    tag = _digest(f"{who.student}\n{who.platform_id}".encode())[:6]
    return f"feedback/{re.sub(r'[^0-9A-Za-z]+', '_', who.student)[:50]}-{tag}.html"


def _number(value: float) -> float:
    return int(value) if value % 1 == 0 else value


def _grade_row(grade: Grade) -> Sequence[Value]:
    who, marks = grade.submission, grade.marks
    scores = (_number(marks.score), _number(marks.points)) if marks.sheet else (None, None)
    more = who.platform_id, "late" * who.is_late, who.file, _page_name(grade)
    return who.student, marks.sheet, *scores, grade.status, *more, marks.student_id


def _score_rows(grade: Grade) -> Iterable[Sequence[Value]]:
    who = grade.submission.student, grade.submission.platform_id, grade.marks.sheet
    return [
        (*who, m.exercise, _number(m.score), _number(m.points), m.slip) for m in grade.marks.marks
    ]


def _csv(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> str:
    table, listed = Table(), list(rows)
    for place, name in enumerate(header):
        table.add(name, [row[place] for row in listed])
    return table.to_csv()


def _text(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{name}</th>" for name in header)
    body = "".join(f"<tr>{''.join(f'<td>{_text(cell)}</td>' for cell in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _page(title: str, parts: Iterable[str]) -> str:
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{STYLE}</style><h1>{escape(title)}</h1>{''.join(parts)}</html>\n"
    )


def said(mark: Mark) -> str:
    if mark.share == 1:
        return "✓ Correct."
    return f"{'○ Not attempted.' if mark.slip == NOT_ATTEMPTED else '✗'} {mark.message}"


def _feedback(grades: list[Grade]) -> str:
    parts = []
    for grade in grades:
        marks = grade.marks
        score = (
            f"{marks.sheet}: {marks.score:g} of {marks.points:g}" if marks.sheet else "Not graded"
        )
        whose = f", with the numbers for the ID {marks.student_id}" * bool(marks.student_id)
        parts.append(f"<h2>{escape(score)}</h2><p>From {escape(grade.submission.file + whose)}</p>")
        parts += [f"<p>Note: {_text(flag)}.</p>" for flag in marks.flags]
        rows = [(m.exercise, f"{m.score:g} of {m.points:g}", said(m)) for m in marks.marks]
        parts += [_table(("Exercise", "Points", "What the check says"), rows)] * bool(rows)
    return _page(f"Feedback for {grades[0].submission.student}", parts)


def _class_page(grades: list[Grade]) -> str:
    parts = []
    for sheet in sorted({grade.marks.sheet for grade in grades} - {""}):
        own = [grade.marks for grade in grades if grade.marks.sheet == sheet]
        mean = fmean(marks.score for marks in own)
        parts.append(
            f"<h2>{escape(sheet)}</h2><p>{len(own):,} handed in. The mean is {mean:.1f} of "
        )
        parts.append(f"{own[0].points:g}. The weakest exercise comes first.</p>")
        columns = sorted(
            zip(*(m.marks for m in own), strict=True), key=lambda c: sum(m.share for m in c)
        )
        rows = []
        for column in columns:
            slips = Counter(mark.slip for mark in column if mark.share < 1).most_common(4)
            example = next((m.message for m in column if slips and m.slip == slips[0][0]), "")
            listed = "\n".join(f"{slip} ({number:,})" for slip, number in slips)
            rows.append(
                (column[0].exercise, f"{fmean(m.share for m in column):.0%}", listed, example)
            )
        parts.append(
            _table(("Exercise", "Earned", "Commonest slips", "An example of the first"), rows)
        )
    flagged = [
        (g.submission.student, g.submission.file, g.status) for g in grades if g.status != "ok"
    ]
    parts += ["<h2>To look at</h2>", _table(("Student", "File", "Why"), flagged)] * bool(flagged)
    return _page("The class", parts)
