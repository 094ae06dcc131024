"""Running a student's cells without Jupyter, one statement at a time."""

import ast
import io
import linecache
from types import CodeType
from typing import Any

MOST_OUTPUT = 5_000_000  # characters from one statement


class TooMuchOutput(BaseException):
    """Not an Exception, so that a student's own try block does not swallow it."""


class Sink(io.TextIOBase):
    def __init__(self) -> None:
        self.written = 0

    def write(self, text: str) -> int:
        self.written += len(text)
        if self.written > MOST_OUTPUT:
            raise TooMuchOutput("it prints without end")
        return len(text)


class Shell:
    """What magics become. Those that wrap code run it, and the rest, such as !pip, do nothing."""

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names

    def run_line_magic(self, magic: str, line: str) -> object:
        if magic != "time":
            return None
        try:
            code = compile(line, "<magic>", "eval")
        except SyntaxError:
            code = compile(line, "<magic>", "exec")
        return eval(code, self._names)

    def run_cell_magic(self, magic: str, line: str, cell: str) -> None:
        if magic in ("time", "capture", "prun"):
            for statement in statements(cell, "<magic>"):
                exec(statement, self._names)

    def __getattr__(self, name: str) -> Any:
        return lambda *args, **options: None


def fresh_names(names: dict[str, Any]) -> dict[str, Any]:
    """What a notebook has without asking, in a form that waits for nobody."""

    def nothing(*args: object, **options: object) -> None:
        pass

    names |= {"display": nothing, "exit": nothing, "quit": nothing, "help": nothing}
    names |= {"input": lambda prompt="": "", "get_ipython": lambda: Shell(names)}
    return names


def statements(source: str, name: str) -> list[CodeType]:
    try:
        tree = ast.parse(source, name)
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager

        source = TransformerManager().transform_cell(source)
        tree = ast.parse(source, name)
    linecache.cache[name] = len(source), None, source.splitlines(True), name
    return [compile(ast.Module([node], []), name, "exec") for node in tree.body]
