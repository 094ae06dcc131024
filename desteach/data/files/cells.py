"""The forms that one cell can take."""

import re
import unicodedata
from collections.abc import Iterable

MONTHS = [
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
]
Row = tuple[int, list[str]]  # its number in the file, and its cells
UNITS = {"d": 86400.0, "h": 3600.0, "m": 60.0, "s": 1.0, "ms": 0.001}

_month = "|".join([*MONTHS, "sept", *(month[:3] for month in MONTHS)])
_clock = r"\d{1,5}:\d\d(?::\d\d)?(?:[.,]\d+)?"
_half = r" ?[ap]\.? ?m\.?"
_amount = r"\d+(?:[.,]\d+)?"
_unit = r"ms|d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?"
_day = r"\d\d?(?:st|nd|rd|th)?"

NUMBER = re.compile(
    r"[+-]?(?:(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:e[+-]?\d{1,3})?"
    r"|[1-9]\d{0,2}(?P<mark>[,.'’ ])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d+)?)"
)
CLOCK = re.compile(rf"(?P<clock>{_clock}|\d\d?(?={_half}))(?P<half>{_half})?")
AMOUNT = re.compile(rf"({_amount}) ?({_unit})(?![a-z])")
SPAN = re.compile(rf"(?:p?t?{_amount} ?(?:{_unit})\.?,? ?)+(?:{_clock}|(?<=min )\d\d?)?")
MOMENT = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?"
    r"(?P<date>\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)\d{1,4}"
    rf"|{_day}\.?[ /-]?(?:{_month})\.?,?[ /-]?(?:\d\d)?\d\d|(?:{_month})\.? {_day},? \d{{4}})"
    rf"(?:(?:t|,? | at )(?P<time>{_clock}(?:{_half})?) ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
)
FORMS = {"number": NUMBER, "clock": CLOCK, "span": SPAN, "moment": MOMENT}
PRIMES = re.compile(r"""(\d+)['’\u2032] ?(\d\d?(?:[.,]\d+)?)['’\u2032"”]{0,2}""")  # 1'23"
MISSING = re.compile(r"[-–—.?]*|n/?a|n\.a\.|nan|nat|null|none|missing|\\n|#n/a")
TIDYING = str.maketrans(
    dict.fromkeys("\t\n", " ") | dict.fromkeys("\ufeff\u200b\u200e\u200f", "") | {"−": "-"}
)


def tidy(cell: str) -> str:
    """Without padding, invisible marks, and the quoting that keeps a spreadsheet's hands off."""
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(TIDYING).strip()
    if ("'" in cell or not cell.isascii()) and (primes := PRIMES.fullmatch(cell)):
        return f"{primes[1]} min {primes[2]} s"
    return cell.removeprefix("=").strip("'\"") if cell.startswith(("'", '"', '="')) else cell


def form(cell: str) -> str | None:
    """Which of the FORMS a tidy cell has, or None if it is no value."""
    text = cell.lower() if len(cell) <= 60 else ""
    for name, pattern in FORMS.items():
        if pattern.fullmatch(text):
            return name
    return None


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell.lower()))


def digit_count(cells: Iterable[str]) -> int:
    return sum(map(str.isdigit, "".join(cells)))
