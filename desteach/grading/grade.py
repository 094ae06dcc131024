"""Grading a class: every submission, side by side, with each result saved as it comes."""

import hashlib
import json
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from pathlib import Path

from desteach import __version__
from desteach.grading.answer_key import AnswerKey
from desteach.grading.collecting import Submission
from desteach.grading.marking import Mark, Marks, mark
from desteach.grading.notebooks import NotebookError, write_whole
from desteach.grading.sandbox import Sandbox

SAVED = ".marked"  # only a cache: whatever is missing or unreadable there is marked again


@dataclass(frozen=True)
class Grade:
    submission: Submission
    marks: Marks

    @property
    def who(self) -> tuple[str, str]:
        return self.submission.student, self.submission.platform_id

    @property
    def status(self) -> str:
        word = "not graded" if not self.marks.sheet else "flagged" if self.marks.flags else "ok"
        return ": ".join(filter(None, [word, "; ".join(self.marks.flags)]))


def grade_all(
    submissions: list[Submission],
    keys: list[AnswerKey],
    out: Path,
    sandbox: Sandbox,
    jobs: int,
    timeout: float,
) -> list[Grade]:
    from tqdm import tqdm

    basis = json.dumps([__version__, timeout, [asdict(key) for key in keys]], default=sorted)

    def one(submission: Submission) -> Grade:
        try:
            content = submission.content()
        except NotebookError as error:
            return Grade(submission, Marks("", flags=[str(error)]))
        who = f"{submission.student}\n{submission.platform_id}\n{submission.file}\n{basis}"
        saved = out / SAVED / f"{hashlib.sha256(who.encode() + content).hexdigest()}.json"
        with suppress(OSError, ValueError, TypeError, KeyError):
            data = json.loads(saved.read_bytes())
            return Grade(submission, Marks(**data | {"marks": [Mark(**m) for m in data["marks"]]}))
        marks = mark(content, keys, sandbox, timeout)
        if not sandbox.is_closed:
            write_whole(saved, json.dumps(asdict(marks)).encode())
        return Grade(submission, marks)

    pool = ThreadPoolExecutor(jobs)
    futures = [pool.submit(one, submission) for submission in submissions]
    try:
        for future in tqdm(as_completed(futures), total=len(futures), unit=" files", disable=None):
            future.result()
    except BaseException:
        sandbox.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return _with_ids_compared(_one_for_each_sheet([future.result() for future in futures]), keys)


def _one_for_each_sheet(grades: list[Grade]) -> list[Grade]:
    """Of two versions the better counts, and the instructor is told."""

    def which(grade: Grade) -> tuple[str, ...]:
        who, sheet = grade.submission, grade.marks.sheet
        return who.student.casefold(), who.student, who.platform_id, sheet, who.file * (not sheet)

    kept = []
    for _, versions in groupby(sorted(grades, key=which), which):
        best, *others = sorted(versions, key=lambda grade: -grade.marks.score)
        also = [f"another version, {g.submission.file}, scored {g.marks.score:g}" for g in others]
        kept.append(_flagged(best, also))
    return kept


def _with_ids_compared(grades: list[Grade], keys: list[AnswerKey]) -> list[Grade]:
    """A missing ID is worth a look only in a class where at least half have typed theirs."""
    owners: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for grade in grades:
        owners[f"{grade.marks.sheet} {grade.marks.student_id}"].add(grade.who)
    handed_in = Counter(grade.marks.sheet for grade in grades)
    personal = {key.name for key in keys if key.default_id is not None}

    def remarks(grade: Grade) -> list[str]:
        sheet, student_id = grade.marks.sheet, grade.marks.student_id
        alike = len(owners[f"{sheet} {student_id}"])
        if sheet not in personal:
            return []
        if not student_id:
            return ["it has no ID, and so the default numbers"] * (2 * alike <= handed_in[sheet])
        # No name is given, because the remark is also on the student's own page.
        return [f"{alike:,} submissions have the ID {student_id}"] * (alike > 1)

    return [_flagged(grade, remarks(grade)) for grade in grades]


def _flagged(grade: Grade, remarks: list[str]) -> Grade:
    return replace(grade, marks=replace(grade.marks, flags=grade.marks.flags + remarks))
