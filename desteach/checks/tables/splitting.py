"""The ways in which one line of a typed table may be cut into cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

WORD = re.compile(r"""(?:"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|\S)+""")


@dataclass(frozen=True)
class Split:
    separator: str  # " " stands for any run of spaces and tabs
    cells: list[str]


def splits(line: str) -> Iterator[Split]:
    """Every plausible way to cut the line, from the most explicit separator to the least."""
    text = line.strip()
    if "|" in text:
        # A bar at an end is Markdown's border, or else it stands beside an empty cell.
        for inner in dict.fromkeys((text.removeprefix("|").removesuffix("|"), text)):
            cells = re.split(r"(?<!\\)\|", inner)
            yield Split("|", [re.sub(r"\\(\W|_)", r"\1", cell.strip()) for cell in cells])
        text = text.replace("|", " ")
    for separator in "\t;,":
        if separator in text:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            yield Split(separator, [cell.strip() for cell in cells])
    for separator, pattern in ((", ", r",\s+"), ("  ", r"\s{2,}|\t")):
        if re.search(pattern, text):
            yield Split(separator, re.split(pattern, text))
    for variant in dict.fromkeys(
        (text, re.sub(r"(?<=[^\s,]), (?=[^\W\d])", ",", text))
    ):  # "X1, X2"
        yield Split(" ", [word for w in WORD.findall(variant) if (word := w.rstrip(",;"))])


def words(line: str) -> list[str]:
    """The line cut at every separator, which is enough to tell a row from a title."""
    return [word for w in re.split(r"[\s|;,]+", line) if (word := w.strip("\"'*`"))]
