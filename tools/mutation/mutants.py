"""The mutants of a source file: give-ups turned into answers, and ordinary slips."""

from __future__ import annotations

import ast
import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

_GIVE_UPS = {"Undecided", "Undefined", "NoClosedForm", "Singular", "TooLarge"}
_KEPT_FOR_LATER = {"doubt", "obstacle"}
"""The names under which a give-up waits while other branches are tried."""

_LEFT_OPEN = {
    ("semantics/reals/cells/smt.py", "hints", "{}"): "None",
    ("semantics/constraints/solved_form.py", "SolvedForm.necessary", "not decisive"): "decisive",
    ("semantics/constraints/solved_form.py", "SolvedForm._side", "None"): "1",
    ("semantics/constraints/solved_form.py", "SolvedForm._linear_size", "None"): "0",
    ("semantics/constraints/germs.py", "SignsSoFar._sign", "None"): "False",
    ("semantics/constraints/germs.py", "Germs._built", "None"): "Example(solved_form, model, free)",
}
"""Give-ups that raise nothing: for a file, a function and an expression in it, the answer to put there."""

_OPERATOR_PAIRS: list[tuple[Any, Any]] = [
    (ast.Eq, ast.NotEq),
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
    (ast.And, ast.Or),
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.BitAnd, ast.BitOr),
]
_OTHER_OPERATOR = dict(_OPERATOR_PAIRS) | {b: a for a, b in _OPERATOR_PAIRS}
_NAME_PAIRS = [("all", "any"), ("all_of", "any_of"), ("min", "max")]
_OTHER_NAME = dict(_NAME_PAIRS) | {b: a for a, b in _NAME_PAIRS}


class _Edit(NamedTuple):
    node: ast.stmt | ast.expr
    replacement: str
    watched: ast.stmt | ast.expr | None = None
    """What a test has to run for the edit to matter, if that is less than the node."""


@dataclass(frozen=True)
class Mutant:
    name: str
    """The file, the function and the change. It has no line number, so that it outlasts other edits."""
    gives_up: bool
    path: str
    function: str
    function_line: int
    """As in the function's code object: the line of its first decorator, if it has one."""
    lines: range
    """A test that runs none of these lines cannot notice the mutant."""
    span: tuple[int, int]
    """The bytes of the file to replace."""
    replacement: str

    def applied_to(self, source: bytes) -> bytes:
        return source[: self.span[0]] + self.replacement.encode() + source[self.span[1] :]


def mutants_of(path: str, source: bytes) -> list[Mutant]:
    """Only the bodies of functions are changed, since a mutant is put into a module that is loaded."""
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    found, seen = [], Counter[str]()
    for name, function in _functions(ast.parse(source), ""):
        first_line = function.decorator_list[0].lineno if function.decorator_list else function.lineno
        for node, statement, returns in _nodes(function, function, ""):
            give_ups = list(_give_ups(node, returns))
            if isinstance(node, ast.expr) and (answer := _LEFT_OPEN.get((path, name, ast.unparse(node)))):
                give_ups.append(_Edit(node, answer))
            for edit in give_ups or _slips(node):
                old, watched = edit.node, edit.watched or statement
                assert old.end_lineno and old.end_col_offset
                label = f"{path} {name}: {_brief(ast.unparse(old))} -> {_brief(edit.replacement)}"
                seen[label] += 1
                text = edit.replacement.replace("\n", "\n" + " " * old.col_offset)
                found.append(
                    Mutant(
                        label if seen[label] == 1 else f"{label} #{seen[label]}",
                        bool(give_ups),
                        path,
                        name,
                        first_line,
                        range(watched.lineno, ((edit.watched or old).end_lineno or 0) + 1),
                        (
                            starts[old.lineno - 1] + old.col_offset,
                            starts[old.end_lineno - 1] + old.end_col_offset,
                        ),
                        f"({text})" if isinstance(old, ast.expr) else text,
                    )
                )
    return found


def stale_give_ups(mutants: list[Mutant]) -> list[str]:
    """The give-ups that are listed by name here, and that the code does not have."""
    names = {mutant.name for mutant in mutants}
    listed = (f"{path} {function}: {old} -> {new}" for (path, function, old), new in _LEFT_OPEN.items())
    return [name for name in listed if name not in names]


def _brief(code: str) -> str:
    text = " ".join(code.split())
    return text if len(text) <= 90 else f"{text[:45]}...{text[-42:]}"


def _functions(scope: ast.Module | ast.ClassDef, prefix: str) -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in scope.body:
        if isinstance(node, ast.FunctionDef):
            yield prefix + node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from _functions(node, f"{prefix}{node.name}.")


def _nodes(node: ast.AST, statement: ast.stmt, returns: str) -> Iterator[tuple[ast.AST, ast.stmt, str]]:
    """Each node that is run, with its statement and the return type of the innermost function."""
    statement = node if isinstance(node, ast.stmt) else statement
    yield node, statement, returns
    children: list[ast.AST] = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.FunctionDef):
        children, returns = list(node.body), ast.unparse(node.returns) if node.returns else ""
    elif isinstance(node, ast.AnnAssign):
        children.remove(node.annotation)
    elif isinstance(node, ast.Raise | ast.Assert | ast.JoinedStr | ast.pattern):
        children = []
    for child in children:
        yield from _nodes(child, statement, returns)


def _mentions(node: ast.AST | None, names: set[str]) -> bool:
    parts = ast.walk(node) if node else ()
    return any(getattr(part, "id", getattr(part, "attr", None)) in names for part in parts)


def _answers(returns: str) -> list[str]:
    """Statements that give a definite answer of this type."""
    if returns in ("bool", "Constraint"):
        return ["return True", "return False"]
    if returns == "int":
        return ["return 0"]
    return ["return None"] if returns.endswith("| None") or returns.startswith("Iterator") else []


def _give_ups(node: ast.AST, returns: str) -> Iterator[_Edit]:
    if isinstance(node, ast.Raise) and (not node.exc or _mentions(node.exc, _GIVE_UPS | _KEPT_FOR_LATER)):
        yield from (_Edit(node, answer) for answer in _answers(returns) or ["pass"])
    elif isinstance(node, ast.Try):
        for index, handler in enumerate(node.handlers):
            if _mentions(handler.type, _GIVE_UPS):
                yield from _other_handlers(node, index, returns)
    elif isinstance(node, ast.With) and _mentions(node.items[0].context_expr, _GIVE_UPS):
        call = node.items[0].context_expr
        assert isinstance(call, ast.Call)
        for answer in _answers(returns) or ["raise"]:
            handler = ast.ExceptHandler(ast.Tuple(call.args), None, ast.parse(answer).body)
            yield _Edit(node, ast.unparse(ast.Try(node.body, [handler], [], [])))
    elif isinstance(node, ast.Assign) and _keeps_a_give_up(node):
        yield _Edit(node, "pass")


def _keeps_a_give_up(node: ast.stmt) -> bool:
    match node:
        case ast.Assign(targets=[ast.Name(id=name) | ast.Attribute(attr=name)], value=value):
            return name in _KEPT_FOR_LATER and not isinstance(value, ast.Constant)
    return False


def _other_handlers(node: ast.Try, index: int, returns: str) -> Iterator[_Edit]:
    """A handler that has no other answer to give passes the exception on: a test must still notice."""
    body = node.handlers[index].body
    if any(map(_keeps_a_give_up, body)):
        return  # that assignment is dropped, as a mutant of its own
    answers = [answer for answer in _answers(returns) if answer != ast.unparse(body[0])]
    for answer in answers or ["raise"]:
        changed = copy.deepcopy(node)
        changed.handlers[index].body = ast.parse(answer).body
        yield _Edit(node, ast.unparse(changed), body[0])


def _slips(node: ast.AST) -> Iterator[_Edit]:
    match node:
        case ast.Compare(ops=operators):
            for index, operator in enumerate(operators):
                changed = copy.deepcopy(node)
                changed.ops[index] = _OTHER_OPERATOR[type(operator)]()
                yield _Edit(node, ast.unparse(changed))
        case ast.BoolOp() | ast.BinOp() if type(node.op) in _OTHER_OPERATOR:
            swapped = copy.copy(node)
            swapped.op = _OTHER_OPERATOR[type(node.op)]()
            yield _Edit(node, ast.unparse(swapped))
            if isinstance(node, ast.BoolOp):
                word = " and " if isinstance(node.op, ast.And) else " or "
                for part in node.values:
                    yield _Edit(node, word.join(f"({ast.unparse(x)})" for x in node.values if x is not part))
        case ast.UnaryOp(op=ast.Not() | ast.USub()):
            yield _Edit(node, ast.unparse(node.operand))
        case ast.Constant(value=bool(value)):
            yield _Edit(node, str(not value))
        case ast.Constant(value=int(value)):
            yield _Edit(node, str(value + 1))
        case ast.Call(func=ast.Name(id=name)) if name in _OTHER_NAME:
            yield _Edit(node, _OTHER_NAME[name] + ast.unparse(node).removeprefix(name))
        case ast.If():
            yield _Edit(node.test, "False")
        case ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()) | ast.AugAssign():
            yield _Edit(node, "pass")
        case ast.Break() | ast.Continue() | ast.Raise():
            yield _Edit(node, "pass")
