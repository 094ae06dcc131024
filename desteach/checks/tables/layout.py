"""Which cell of a typed row belongs to which column."""

from collections.abc import Iterator
from dataclasses import dataclass

from desteach.checks.tables.cells import Cell, squeeze
from desteach.checks.tables.key import EVENT, TIME, UNCHECKED, Key
from desteach.checks.tables.splitting import Split, splits
from desteach.checks.verdict import CheckFailed

PHASE_CELLS = ("A", "B", "C", "a", "b", "c", "")


@dataclass(frozen=True)
class Row:
    cells: dict[str, Cell]  # by column; EVENT is among them if the table has that column
    separator: str = " "


@dataclass(frozen=True)
class Layout:
    columns: tuple[str, ...]
    open_ended: bool = False  # columns that are not checked follow these
    has_phase: bool = False  # a phase column goes before these

    def read(self, line: str, key: Key) -> Row | None:
        """The row on this line, or None if no way of cutting it fits."""
        rows = [
            Row(
                {c: Cell(text) for c, text in zip(self.columns, cells, strict=False) if c},
                s.separator,
            )
            for s in splits(line)
            for cells in self._arrangements(s)
            if self._fits(cells, s, key)
        ]
        rows = [self._padded(row, key) for row in rows if TIME in row.cells]
        best = min(rows, key=lambda row: len(unreadable(row, key)), default=None)
        return best if best and 2 * len(unreadable(best, key)) <= len(key.numeric) else None

    def _arrangements(self, split: Split) -> Iterator[list[str]]:
        cells = list(split.cells)
        while len(cells) > len(self.columns) and not cells[-1]:
            cells.pop()
        if self.has_phase and cells and cells[0] in PHASE_CELLS:
            yield from self._with_event_joined(cells[1:], split)
        if self.columns[0] != UNCHECKED:  # a spreadsheet's empty margin is no cell
            margin = next((i for i, cell in enumerate(split.cells) if cell), 0)
            if margin and len(split.cells) - margin >= len(self.columns) - 1:
                yield split.cells[margin : margin + len(self.columns)]
        yield from self._with_event_joined(cells, split)

    def _with_event_joined(self, cells: list[str], split: Split) -> Iterator[list[str]]:
        """Between spaces, "after hours" is one cell, and a start row may have no event at all."""
        if split.separator not in (" ", "  ") or EVENT not in self.columns:
            yield cells
            return
        first = last = self.columns.index(EVENT)
        while last < len(cells) and not Cell(cells[last]).is_number:
            last += 1
        if last == first and not (cells and Cell(cells[0]).number == 0):
            return
        for end in dict.fromkeys((last, min(first + 1, last))):
            yield [*cells[:first], " ".join(cells[first:end]), *cells[end:]]

    def _fits(self, cells: list[str], split: Split, key: Key) -> bool:
        missing = self.columns[len(cells) :]
        if not missing:
            return len(cells) == len(self.columns) or self.open_ended
        # T is often written once only, and editors drop the empty cells at the end of a line.
        may_be_empty = key.sometimes_empty if split.separator == "\t" else set()
        return all(c not in key.required or c in may_be_empty for c in missing)

    def _padded(self, row: Row, key: Key) -> Row:
        cells = {c: row.cells.get(c, Cell("")) for c in self.columns if c}
        kept = {c: v for c, v in cells.items() if c in (EVENT, *key.required) or v.text}
        return Row(kept, row.separator)


def unreadable(row: Row, key: Key) -> list[str]:
    """The columns of numbers in which this row has something else."""
    return [
        column
        for column, cell in row.cells.items()
        if column in key.numeric
        and not (cell.is_number or (cell.is_never and column != TIME) or cell.text == "nan")
    ]


def usual_layouts(key: Key) -> list[Layout]:
    """What a table with no header may look like."""
    fronts = [(EVENT, TIME), (TIME,), (TIME, EVENT), (UNCHECKED, EVENT, TIME), (UNCHECKED, TIME)]
    return [Layout((*front, *key.columns[1:])) for front in fronts] + [
        Layout((*front, *key.required[1:])) for front in fronts
    ]


def headings(line: str, key: Key) -> list[str] | None:
    """The headings on this line, if it names most of the columns."""

    def named(names: list[str]) -> int:
        return len({c for name in names for c in key.column_called(name)[:1]} & {*key.required})

    options = [_join_known(s.cells, key) if s.separator == " " else s.cells for s in splits(line)]
    best = max(options, key=named)
    is_header = 2 * named(best) > len(key.required) and not any(Cell(n).is_number for n in best)
    return best if is_header else None


def _join_known(names: list[str], key: Key) -> list[str]:
    """Between spaces, "op 1", "next arrival" and "t (min)" are single headings."""
    joined: list[str] = []
    for name in names:
        if joined and "#" not in (joined[-1], name) and key.column_called(f"{joined[-1]} {name}"):
            joined[-1] += f" {name}"
        else:
            joined.append(name)
    return joined


def layout_under(names: list[str], key: Key) -> Layout:
    has_phase = squeeze(names[0]) == "phase" and not key.column_called(names[0])[0]
    names = names[1:] if has_phase else names
    columns: list[str] = []
    for name in names:
        meanings = key.column_called(name) or [UNCHECKED]
        # Where letter case tells t from T, go by it. Otherwise the clock comes first.
        if name in meanings and set(meanings) <= set(names):
            meanings = [name]
        unused = [c for c in meanings if c == UNCHECKED or c not in columns]
        if not unused:
            raise CheckFailed(
                f"The header has two columns that both mean {meanings[0]}, so I cannot tell which "
                f"to read. The columns are: {', '.join(key.columns)}.",
                "unreadable",
            )
        columns.append(unused[0])
    if missing := [column for column in key.required if column not in columns]:
        unknown = [f"`{name}`" for name in names if name and not key.column_called(name)]
        aside = f" I do not know the heading {', '.join(unknown)}." if unknown else ""
        raise CheckFailed(
            f"The header has no column {', '.join(missing)}.{aside} The table needs: "
            f"{', '.join(key.required)}.",
            "unreadable",
        )
    open_ended = False
    while columns[-1] == UNCHECKED:
        open_ended = bool(names[len(columns) - 1]) or open_ended
        columns.pop()
    return Layout(tuple(columns), open_ended, has_phase)
