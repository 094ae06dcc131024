"""What a check concludes, and how it is shown."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass

from desteach.engine.trace.table import html_text

NOT_ATTEMPTED = "not attempted"

# Translucent, so that they work on a light and a dark page. A symbol always says the same.
BLUE, ORANGE, GRAY = "0,114,178", "213,94,0", "128,128,128"


@dataclass(frozen=True)
class Verdict:
    message: str  # plain text, in which `code` may stand in backticks
    slip: str | None = None  # None if the answer is right
    score: float = 0.0  # the share of the answer that deserves credit
    marked_html: str = ""
    marked_text: str = ""

    @property
    def heading(self) -> str:
        if self.slip is None:
            return "✓ Correct."
        return "○ Not attempted yet." if self.slip == NOT_ATTEMPTED else "✗ Not right yet."

    def __repr__(self) -> str:
        return f"{self.heading} {self.message}\n{self.marked_text}".rstrip()

    def _repr_html_(self) -> str:
        color = {None: BLUE, NOT_ATTEMPTED: GRAY}.get(self.slip, ORANGE)
        text = re.sub(r"`([^`]+)`", r"<code>\1</code>", html_text(self.message))
        return (
            f'<div style="border-left:5px solid rgb({color});background-color:rgba({color},0.12);'
            f'padding:8px 12px;max-width:62em"><b>{self.heading}</b> '
            f"{text.replace(chr(10), '<br>')}</div>{self.marked_html}"
        )


class CheckFailed(AssertionError):
    """A wrong or missing answer. `slip` names the mistake, and `score` is the credit, 0 to 1."""

    def __init__(self, message: str, slip: str = "wrong", score: float = 0.0) -> None:
        super().__init__(message)
        self.message, self.slip, self.score = message, slip, score
        self._shown = False

    def __str__(self) -> str:
        return f"Not attempted yet. {self.message}" if self.slip == NOT_ATTEMPTED else self.message

    def _render_traceback_(self) -> list[str]:
        """IPython prints this in place of a traceback."""
        if not self._shown:
            return [f"CheckFailed: {self}"]
        if self.slip == NOT_ATTEMPTED:
            return ["CheckFailed: not attempted yet."]
        return ["CheckFailed: change your answer, run its cell, and then run this check again."]


def verdict_of(judge: Callable[[], Verdict | str]) -> Verdict:
    """What `judge` concludes: it returns a verdict or words of praise, or raises `CheckFailed`."""
    try:
        outcome = judge()
    except CheckFailed as early:
        return Verdict(early.message, early.slip, early.score)
    return outcome if isinstance(outcome, Verdict) else Verdict(outcome, score=1)


def deliver(verdict: Verdict) -> None:
    """Show it, and raise `CheckFailed` if it names a slip."""
    _show(verdict)
    if verdict.slip is not None:
        failure = CheckFailed(verdict.message, verdict.slip, verdict.score)
        failure._shown = True
        raise failure


def _show(verdict: Verdict) -> None:
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        ipython.display.display(verdict)
    else:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(verdict).encode(encoding, "replace").decode(encoding))


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
