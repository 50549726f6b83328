"""Trims a firmware module before it is compiled, since every name in it takes some of a board's heap."""

import ast
import re

_PRIVATE_CONSTANT = re.compile(r"_[A-Z][A-Z0-9_]*")


def lean(source: str) -> str:
    """Return code that does the same, with every line under its own number so that tracebacks hold.

    What only the type checker reads is left out. Private constants are wrapped in MicroPython's `const`,
    which makes the compiler use their values and forget their names.
    """
    lines = source.split("\n")
    for statement in ast.parse(source).body:
        if _is_for_the_type_checker(statement):
            _replace(lines, statement, "")
        elif constants := _private_constants(statement):
            definitions = [f"{name} = const({value})" for name, value in constants.items()]
            _replace(lines, statement, "; ".join(definitions))
    return "\n".join(lines)


def _is_for_the_type_checker(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If):
        return ast.unparse(statement.test) == "TYPE_CHECKING" and not statement.orelse
    return ast.unparse(statement) == "TYPE_CHECKING = False"


def _private_constants(statement: ast.stmt) -> dict[str, str]:
    """Return each name with the code of its value, if the statement defines private constants and no more."""
    if not isinstance(statement, ast.Assign) or len(statement.targets) != 1:
        return {}
    target, value = statement.targets[0], statement.value
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        pairs = list(zip(target.elts, value.elts, strict=True))
    else:
        pairs = [(target, value)]

    constants = {}
    for name, literal in pairs:
        if not _PRIVATE_CONSTANT.fullmatch(ast.unparse(name)) or not isinstance(literal, ast.Constant):
            return {}
        constants[ast.unparse(name)] = ast.unparse(literal)
    return constants


def _replace(lines: list[str], statement: ast.stmt, code: str) -> None:
    """Put the code on the statement's first line, and leave its other lines blank."""
    last_line = statement.end_lineno or statement.lineno
    for index in range(statement.lineno - 1, last_line):
        lines[index] = ""
    lines[statement.lineno - 1] = code
