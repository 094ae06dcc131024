"""Finding the files in a download, and whose each is. Nothing is ever unpacked to disk."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from desteach.grading.notebooks import NotebookError

MOST_FILES, LARGEST_FILE, LARGEST_ARCHIVE = 20_000, 50_000_000, 5_000_000_000
CANVAS = re.compile(r"(?P<name>.*?)(?P<late>_LATE)?_(?P<id>\d+)_\d+_(?P<file>.+)", re.I)
ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon_[0-9A-Za-z]+)(?P<id>)_\d+_(?P<file>.+)")
MOODLE = re.compile(r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
CLUTTER = re.compile(r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")
Entry = tuple[PurePosixPath, int, Callable[[], bytes]]
UNREADABLE = (OSError, RuntimeError, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Submission:
    student: str
    platform_id: str  # Canvas's user id or Moodle's participant id, if the download has one
    is_late: bool
    file: str
    size: int
    _read: Callable[[], bytes]

    def content(self) -> bytes:
        if self.size > LARGEST_FILE:
            raise NotebookError(f"it is larger than {LARGEST_FILE // 10**6} MB")
        try:
            return self._read()
        except UNREADABLE as error:
            raise NotebookError(f"it cannot be opened ({error})") from None


def collect(source: Path) -> list[Submission]:
    """Every notebook. A student who has none is listed with another file, and so gets flagged."""
    if not source.exists():
        raise NotebookError(f"There is no {source}. Give a folder or a zip file of submissions.")
    entries = [e for e in _entries(source) if not any(map(CLUTTER.fullmatch, e[0].parts))]
    if not entries:
        raise NotebookError(f"There are no files in {source}.")
    depth = int(_is_wrapped([path for path, _, _ in entries], source.is_file()))
    found = [
        s for path, size, read in entries for s in _opened(_whose(path.parts[depth:], size, read))
    ]
    with_notebook = {(s.student, s.platform_id) for s in found if _is_notebook(s.file)}
    others = {(s.student, s.platform_id): s for s in found if not _is_notebook(s.file)}
    kept = [s for s in found if _is_notebook(s.file)]
    kept += [s for who, s in others.items() if who not in with_notebook]
    return sorted(kept, key=lambda s: (s.student.casefold(), s.platform_id, s.file))


def _is_wrapped(paths: list[PurePosixPath], is_zip: bool) -> bool:
    """Whether one folder lies around everything, and is not simply that of the only student."""
    first = paths[0].parts[0]
    if MOODLE.fullmatch(first) or any(p.parts[0] != first or len(p.parts) < 2 for p in paths):
        return False
    inner = {path.parts[1] for path in paths}
    is_class = len(inner) > 1 and (is_zip or all(len(path.parts) > 2 for path in paths))
    return is_class or all(CANVAS.fullmatch(name) for name in inner)


def _is_notebook(file: str) -> bool:
    return ".ipynb" in file.lower() or file.lower().endswith(".json")


def _entries(source: Path) -> list[Entry]:
    if source.is_dir():
        files = (f for f in sorted(source.rglob("*")) if f.is_file() and not f.is_symlink())
        return [
            (PurePosixPath(f.relative_to(source).as_posix()), f.stat().st_size, f.read_bytes)
            for f in files
        ]
    if source.suffix.lower() == ".ipynb":
        return [(PurePosixPath(source.name), source.stat().st_size, source.read_bytes)]
    try:
        return _members(zipfile.ZipFile(source), LARGEST_ARCHIVE)
    except zipfile.BadZipFile:
        raise NotebookError(
            f"{source} is no folder, and no readable zip. Download it again."
        ) from None


def _members(archive: zipfile.ZipFile, largest: int) -> list[Entry]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    if len(members) > MOST_FILES or sum(member.file_size for member in members) > largest:
        raise NotebookError(
            f"The archive holds over {MOST_FILES:,} files or {largest // 10**6:,} MB. Unpack what "
            "you trust of it, and grade that folder."
        )

    def path(member: zipfile.ZipInfo) -> PurePosixPath:
        parts = member.filename.replace("\\", "/").split("/")
        return PurePosixPath(*(part for part in parts if part not in ("", ".", "..")))

    def read(member: zipfile.ZipInfo) -> bytes:
        with archive.open(member) as stream:
            return stream.read(LARGEST_FILE + 1)

    return [(path(m), m.file_size, partial(read, m)) for m in members if path(m).parts]


def _whose(parts: tuple[str, ...], size: int, read: Callable[[], bytes]) -> Submission:
    plain = [unicodedata.normalize("NFC", p).encode("utf-8", "replace").decode() for p in parts]
    for place, part in enumerate(plain):
        if match := MOODLE.fullmatch(part):
            file = "/".join(filter(None, [match["file"], *plain[place + 1 :]]))
            return Submission(match["name"], match["id"], False, file, size, read)
    if len(plain) > 1:
        return Submission(plain[0], "", False, "/".join(plain[1:]), size, read)
    if match := ANONYMOUS.fullmatch(plain[0]) or CANVAS.fullmatch(plain[0]):
        name = match["name"] or match["id"]
        return Submission(name, match["id"], bool(match["late"]), match["file"], size, read)
    return Submission(
        re.sub(r"( \(\d+\))?(\.ipynb)?\.\w+$", "", plain[0]), "", False, plain[0], size, read
    )


def _opened(submission: Submission) -> Iterator[Submission]:
    """A student may have zipped their own work."""
    if submission.file.lower().endswith(".zip"):
        try:
            inside = _members(zipfile.ZipFile(io.BytesIO(submission.content())), LARGEST_FILE)
        except (NotebookError, *UNREADABLE):
            inside = []
        for path, size, read in inside:
            if _is_notebook(path.name) and not any(map(CLUTTER.fullmatch, path.parts)):
                yield replace(submission, file=f"{submission.file}/{path}", size=size, _read=read)
    yield submission
