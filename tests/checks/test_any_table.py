import numpy as np
import pandas as pd
import pytest

import desteach as ds
from desteach.checks import event_table, table
from tests.checks.judging import judged
from tests.published import HEADER, SLOW_TABLE, typed

GAPS, SERVICES = [0, 2, 1.5, 6, 1], [4, 1, 2, 3, 2]
NAMES = ["customer", "arrives", "server", "service begins", "time in system"]
CELLS = [  # by hand
    [1, 0, "day clerk", 0, 4],
    [2, 2, "day clerk", 4, 3],
    [3, 3.5, "day clerk", 5, 3.5],
    [4, 9.5, "owner", 9.5, 3],
    [5, 10.5, "owner", 12.5, 4],
]
ROWS = [dict(zip(NAMES, row, strict=True)) for row in CELLS]


def rule(above, k):
    arrives = GAPS[k] + (above["arrives"] if above else 0)
    begins = max(arrives, above["arrives"] + above["time in system"] if above else 0)
    row = k + 1, arrives, "owner" if begins > 8 else "day clerk", begins
    return dict(zip(NAMES, [*row, begins + SERVICES[k] - arrives], strict=True))


def text(cells, separator=" "):
    return typed([[str(cell) for cell in row] for row in cells], separator)


def frame(cells):
    return pd.DataFrame(cells, columns=NAMES)


FORMS = {
    **{
        f"with {s!r}": lambda c, s=s: text([NAMES, *c], s) for s in [" ", "  ", "\t", ",", ";", "|"]
    },
    **{f"bare with {s!r}": lambda c, s=s: text(c, s) for s in [" ", "\t", ", ", " ; "]},
    "decimal commas": lambda c: text([NAMES, *c], ";").replace(".", ","),
    "upper case": lambda c: text([NAMES, *c], "\t").upper(),
    "a title and totals": lambda c: f"Table 2\n{text([NAMES, *c], ';')}\nTotal;;;;17.5",
    "units": lambda c: text([[*NAMES[:4], "Time in system (min)"], *c]),
    "markdown": lambda c: text([["", *r, ""] for r in [NAMES, ["--:"] * 5, *c]], " | "),
    "any order": lambda c: text([row[::-1] for row in [NAMES, *c]], ","),
    "dittos": lambda c: text([NAMES, c[0], [*c[1][:2], "''", *c[1][3:]], *c[2:]], ";"),
    "lists": lambda c: c,
    "lists under a header": lambda c: [NAMES, *map(tuple, c)],
    "an array": lambda c: np.array(c, dtype=object),
    "dicts": lambda c: frame(c).to_dict("records"),
    "columns": lambda c: frame(c).to_dict("list"),
    "lines": lambda c: text([NAMES, *c], ";").splitlines(),
    "a DataFrame": frame,
    "with an index": lambda c: frame(c).set_index("customer"),
    "with no names": pd.DataFrame,
    "as pandas prints it": lambda c: str(frame(c)),
    "as pandas saves it": lambda c: frame(c).to_csv(),
}


def changed(row, column, value):
    cells = [list(each) for each in CELLS]
    cells[row - 1][NAMES.index(column)] = value
    return cells


@pytest.mark.parametrize("form", FORMS)
def test_a_right_table_passes_in_any_form_and_a_wrong_cell_is_found(form):
    assert judged(table, FORMS[form](CELLS), ROWS).heading == "✓ Correct."
    verdict = judged(table, FORMS[form](changed(3, "service begins", 3.5)), ROWS)
    assert verdict.message.startswith("Row 3, column service begins")
    assert verdict.score == 4 / 5


@pytest.mark.parametrize("column", NAMES)
@pytest.mark.parametrize("row", range(1, 6))
def test_no_cell_goes_unchecked(row, column):
    verdict = judged(table, text([NAMES, *changed(row, column, 77)], ";"), ROWS, rule)
    assert verdict.message.startswith(f"Row {row}, column {column}")
    assert verdict.score == 4 / 5


def test_with_a_rule_a_slip_costs_one_row_and_without_it_all_that_it_spoils():
    rows = [ROWS[0], ROWS[1] | {"arrives": 3, "time in system": 2}]
    for k in (2, 3, 4):
        rows.append(rule(rows[-1], k))
    with_rule, without = judged(table, rows, ROWS, rule), judged(table, rows, ROWS)
    assert (with_rule.score, without.score) == (4 / 5, 1 / 5)
    assert with_rule.marked_text.count("follows from your slip") == 3


def test_the_rule_can_make_the_rows():
    assert judged(table, CELLS, 5, rule).slip is judged(table, CELLS, frame(CELLS)).slip is None


def test_going_on_from_a_fairly_rounded_row_is_no_slip():
    def thirds(above, k):
        return {"k": k, "total": (above["total"] if above else 0) + 1 / 3}

    assert judged(table, "0 0.33\n1 0.66\n2 0.99\n3 1.32", 4, thirds).slip is None
    assert judged(table, "0 0.3\n1 0.6\n2 0.9\n3 1.2", 4, thirds).slip


@pytest.mark.parametrize(
    ("cells", "slip", "score"),
    [
        (CELLS[:1] + CELLS[2:], "skipped a row", 3 / 5),
        (CELLS[:2] + CELLS[1:], "repeated a row", 5 / 6),
        (CELLS[:3], "unfinished", 3 / 5),
        ([*CELLS, [6, 12, "owner", 14.5, 3]], "extra row", 5 / 6),
        ([], "not attempted", 0),
        (..., "not attempted", 0),
    ],
)
def test_missing_and_extra_rows(cells, slip, score):
    verdict = judged(table, cells, ROWS, rule)
    assert (verdict.slip, verdict.score) == (slip, score)


def test_rows_that_the_sheet_gives_earn_nothing():
    assert judged(table, CELLS[:1], ROWS, given=1).slip == "not attempted"
    assert judged(table, CELLS[:3], ROWS, given=1).score == 2 / 4


@pytest.mark.parametrize(
    ("rows", "its_rule", "words"),
    [
        (ROWS, lambda above, k: rule(above, k - 1), "rule and the rows disagree"),
        (CELLS, None, "list of dicts"),
        ([], None, "list of dicts"),
        ([ROWS[0], {"x": 1}], None, "Every row needs"),
    ],
)
def test_a_faulty_key_is_an_error(rows, its_rule, words):
    with pytest.raises((TypeError, ValueError), match=words):
        table(CELLS, rows, its_rule)


def one_arrival():
    sim, shop = ds.Simulation(trace=True), {"n": 0}

    def arrival():
        shop["n"] += 1

    sim.watch(shop)
    sim.schedule(3, arrival)
    sim.run()
    return sim.trace


@pytest.mark.parametrize(
    ("answer", "slip", "named"),
    [
        ("t event n B Q\n3 A 1 99 99", "unchecked column", "`B`, `Q`"),
        ("t;B;n\n3;busy;1", "unchecked column", "`B`"),
        ("t;;n\n3;99;1", "unchecked column", "number 2"),
        ("99 arrival 3 1", "unchecked column", "number 1"),
        ("t;n;event list\n3;1;departure at 99", None, "`event list`"),
        ("t;n;notes\n3;1;easy", None, "`notes`"),
    ],
)
def test_never_correct_while_a_column_goes_unchecked(answer, slip, named):
    verdict = judged(event_table, answer, one_arrival())
    assert (verdict.slip, "Correct" in repr(verdict)) == (slip, False)
    assert named in verdict.message


def test_a_column_of_ones_own_costs_nothing_on_our_sheets():
    verdict = judged(event_table, "t n gap\n3 1 3", one_arrival(), own_columns=True)
    assert (verdict.score, verdict.heading) == (1, "✓ Right, as far as I can check.")


def test_a_three_phase_table_may_have_one_row_for_each_clock_time():
    trace = ds.models.call_center_b(until=11).trace
    lessons = trace.by_instant().table(event_list=False)
    for answer in (lessons, str(lessons)):
        assert judged(event_table, answer, trace).heading == "✓ Correct."
    wrong = judged(event_table, str(lessons).replace("X2", "X9", 1), trace)
    assert "(t = 10), column qR" in wrong.message


def test_an_event_table_may_be_a_list_or_a_dataframe():
    for answer in (SLOW_TABLE, pd.DataFrame(SLOW_TABLE, columns=HEADER)):
        assert judged(event_table, answer, ds.models.rico().trace).slip is None


def test_the_textbook_problems_that_the_manual_only_lists():
    run = ds.models.unequal_servers([0, 1, 1], {"Ana": [3, 3, 2], "Ben": [4, 5, 4]})
    key = {"server": run.served_by, "starts": run.customers.started, "ends": run.customers.left}
    assert judged(table, "ana 0 3\nben 1 6\nana 3 5", key).slip is None
    assert judged(table, "ana 0 3\nben 1 6\nben 3 5", key).slip == "wrong server"
    store = ds.models.inventory(0, 9, gaps=[1, 1], sizes=[2, 3], start=3, on_order={2: 8}, until=2)
    levels = {time: level for time, level, _ in store.history}
    assert (
        judged(table, "0 3\n1 1\n2 6", {"day": [*levels], "stock": [*levels.values()]}).slip is None
    )
    apart = ds.analysis.difference([12, 14, 16], [7, 9, 11])  # 5 ± 2.776 × √(8 / 3)
    assert judged(ds.checks.interval, (0.47, 9.53), apart).slip is None


@pytest.mark.parametrize(
    ("value", "right", "wrong"),
    [
        ("(D,2.5)", ["(d, 2.50)", "D 2.5"], ["(D,25)"]),
        ("01-35", ["1-35", "01 to 35", "01–35"], ["0135", "1-36"]),
        ("[0,0.25)", ["[0, .25)"], ["(0,0.25]"]),
        ("-3", ["-3"], ["3"]),
        ("1,2", ["1 2"], ["12"]),
        ("yes", ["Y", "YES"], ["n"]),
    ],
)
def test_a_cell_of_text_is_compared_by_what_it_says(value, right, wrong):
    passes = [not judged(table, f"1|{cell}", [{"k": 1, "x": value}]).slip for cell in right + wrong]
    assert passes == [True] * len(right) + [False] * len(wrong)


@pytest.mark.parametrize(
    ("answer", "rows"),
    [
        ("a|b|c\n1|5|\n2||7", {"a": [1, 2], "b": [5, None], "c": [None, 7]}),
        ("O E O-E\n5 4 1", [{"O": 5, "E": 4, "O-E": 1}]),
        (
            "start 0 0\nA 0.5 1\nD 2 0",
            {"event": ["arrival", "departure"], "t": [0.5, 2], "n": [1, 0]},
        ),
    ],
)
def test_empty_ends_alike_headings_and_a_start_row(answer, rows):
    assert judged(table, answer, rows).slip is None
