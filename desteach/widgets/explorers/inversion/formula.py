"""A formula typed into a text box. It is arithmetic in x only, so it can run no code."""

import ast
import math
import operator
from collections.abc import Callable
from typing import Any

LONGEST = 200
NAMES = {"pi": math.pi, "e": math.e, "inf": math.inf}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos")},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
}
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
Formula = Callable[[float], float]


def formula(text: str) -> Formula:
    problem = ValueError(
        f'I cannot read "{text[:LONGEST]}". Write it as in Python, such as 3 * x**2 or '
        f"x if x < 1 else 2 - x. You may use {', '.join([*FUNCTIONS, *NAMES])}."
    )
    if len(text) > LONGEST:
        raise ValueError(f"A formula here has at most {LONGEST} characters. Use ds.Density.")
    try:
        return _built(
            ast.parse(text.strip().replace("^", "**").replace("−", "-"), mode="eval").body
        )
    except (SyntaxError, KeyError, ValueError):
        raise problem from None


def number(name: str, text: str) -> float:
    try:
        return float(formula(text)(math.nan))
    except (ValueError, ArithmeticError, TypeError):
        raise ValueError(f"{name} must be a number, such as 0.5 or inf.") from None


def _built(node: ast.expr) -> Formula:
    match node:
        case ast.Constant(value=int(value) | float(value)):
            return lambda _: float(value)
        case ast.Name(id="x"):
            return lambda x: x
        case ast.Name(id=name):
            constant = NAMES[name]
            return lambda _: constant
        case ast.UnaryOp(op, operand):
            return _applied(OPERATORS[type(op)], operand)
        case ast.BinOp(left, op, right):
            return _applied(OPERATORS[type(op)], left, right)
        case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
            return _applied(FUNCTIONS[name], *args)
        case ast.Compare(left, ops, others):
            sides = zip(ops, [left, *others], others, strict=False)
            tests = [_applied(OPERATORS[type(op)], a, b) for op, a, b in sides]
            return lambda x: all(test(x) for test in tests)
        case ast.IfExp(test, body, orelse):
            condition, then, otherwise = map(_built, (test, body, orelse))
            return lambda x: then(x) if condition(x) else otherwise(x)
    raise ValueError


def _applied(function: Callable[..., Any], *operands: ast.expr) -> Formula:
    parts = [_built(operand) for operand in operands]
    return lambda x: function(*[part(x) for part in parts])
