"""The parts of Python that go beyond lists, loops and functions, by the primer's headings."""

import ast


def _names(*names):
    return lambda node: isinstance(node, ast.Name) and node.id in names


def _kinds(*kinds):
    return lambda node: isinstance(node, kinds)


def _is_nested(node):
    return isinstance(node, ast.FunctionDef) and any(
        isinstance(each, ast.FunctionDef) for each in node.body
    )


def _has_stars(node):
    return isinstance(node, ast.Starred) or (isinstance(node, ast.keyword) and not node.arg)


CONSTRUCTS = {
    "Printing numbers": _kinds(ast.JoinedStr),
    "Pairs and loops": _names("zip", "enumerate"),
    "Dicts": _kinds(ast.Dict),
    "Lists in one line": _kinds(ast.ListComp, ast.GeneratorExp, ast.DictComp, ast.SetComp),
    "Slices": _kinds(ast.Slice),
    "A choice in one line": _kinds(ast.IfExp),
    "One value at a time": _names("iter", "next"),
    "Functions as values": _kinds(ast.Lambda),
    "Functions inside functions": _is_nested,
    "Catching an error": _kinds(ast.Try),
    "Stars": _has_stars,
    "Arrays": _names("np"),
    "Plots": _names("plt"),
    "With and yield": _kinds(ast.With, ast.Yield),
    "Classes": _kinds(ast.ClassDef, ast.Nonlocal, ast.Global, ast.NamedExpr),  # not in the primer
}


def used_in(code):
    nodes = list(ast.walk(ast.parse(code)))
    return [heading for heading, test in CONSTRUCTS.items() if any(map(test, nodes))]


def link_to(heading):
    return f"python_primer.ipynb#{heading.replace(' ', '-')}"
