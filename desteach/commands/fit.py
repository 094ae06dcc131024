"""`desteach fit FILE`: from a file of observations to a distribution."""

import argparse
import re
import sys
from dataclasses import fields, replace
from textwrap import fill

from desteach.data.files import Settings, load, read_series
from desteach.data.files.settings import CHOICES
from desteach.data.fitting import fit
from desteach.data.observations import observations

PURPOSE = "fit distributions to a data file"
SETTINGS = [field.name for field in fields(Settings)]
HELP = {
    "column": 'a heading, a number from 1, or two headings as "date+time"',
    "sheet": "a name, or a number from 1",
    "where": 'only the rows with this label, as "series=arrival"',
    "clock": "what 12:30 means",
    "dates": "the order of day, month and year",
    "decimal": "the decimal mark",
    "kind": "arrival times, whose gaps are fitted, or durations",
    "header_row": "the row of the headings, or 0 for none",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, plain text, xlsx or ods")
    for name in SETTINGS:
        parser.add_argument(
            _flag(name),
            choices=CHOICES.get(name),
            type=int if name == "header_row" else str,
            help=HELP[name],
        )
    parser.add_argument("--counts", action="store_true", help="the values are counts of things")


def run(options: argparse.Namespace) -> int:
    given = {name: getattr(options, name) for name in SETTINGS}
    if options.counts:
        given["kind"] = "durations"
    try:
        settings = Settings(**given)
        _report(load(options.file), settings, options.counts)
    except ValueError as error:
        print(f"desteach: {_with_flags(str(error))}", file=sys.stderr)
        return 1
    return 0


def _report(content: bytes, settings: Settings, counts: bool) -> None:
    series = read_series(content, settings)
    if series.groups:
        print(f"The column holds {len(series.groups)} series, so each is fitted by itself.")
        for group in series.groups:
            print("\n" + "-" * 88)
            _report(content, replace(settings, where=group), counts)
        return
    observed = observations(series, settings)
    for text in ([] if counts else [observed.reading]) + [f"WARNING. {n}" for n in series.notes]:
        print(fill(_with_flags(text), 88, break_on_hyphens=False))
    print(_with_flags(repr(fit(observed.values, counts=counts))))


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _with_flags(message: str) -> str:
    """The messages name Python's arguments, and here the reader needs the command's."""
    named = re.compile(rf'(?<!")\b({"|".join(SETTINGS)})=(?=(["\d])?)')
    return named.sub(
        lambda match: _flag(match[1]) + " " * bool(match[2]),
        message.replace("counts=True", "--counts"),
    )
