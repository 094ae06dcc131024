"""What a finding is, and the words of those that the code alone can show."""

from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Finding:
    kind: str
    message: str
    file: str
    line: int

    def __repr__(self) -> str:
        return self.message


def never_yielded(what: str, file: str, line: int) -> Finding:
    cure = "Write yield in front of it."
    if what == "request()":
        cure = "Give it a name, as in with desk.request() as turn:, and then write yield turn."
    return Finding(
        "never yielded",
        f"The {what} on line {line} is never yielded, so the process does not wait for it. {cure}",
        file,
        line,
    )


def never_started(function: str, file: str, line: int) -> Finding:
    return Finding(
        "never started",
        f"{function}(...) on line {line} is never started. A function with yield in it only makes "
        f"a generator, and none of its code runs. Write env.process({function}(...)) to start it. "
        "To wait for it, put yield in front of that.",
        file,
        line,
    )
