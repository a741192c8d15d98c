"""Trajectories as `.traj` text that reads back to the same values and claims."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from semantics.model.program import Program
from semantics.model.trajectory import Claims, Trajectory
from semantics.model.values import Value, to_guard
from semantics.reals import Region, to_term
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula
from semantics.syntax.printer import show


def format_traj(trajectories: Iterable[Trajectory], program: Program) -> str:
    return "---\n".join("".join(f"{line}\n" for line in _lines(run, program)) for run in trajectories)


def format_condition(region: Region) -> str:
    """A region as it stands after `given`, with `1 < h < 2` for a range."""
    guard = to_guard(region)
    return " | ".join(_chained(box) for box in (guard.parts if isinstance(guard, ast.Or) else [guard]))


def _chained(box: Formula) -> str:
    chains: list[str] = []
    middle = None
    for part in ast.parts_of(box):
        ordered = isinstance(part, ast.Comparison) and part.operator in ("<", "<=")
        if isinstance(part, ast.Comparison) and ordered and part.left == middle:
            chains[-1] += f" {part.operator} {show(part.right)}"
        else:
            chains.append(show(part))
        named = isinstance(part, ast.Comparison) and isinstance(part.right, ast.Variable | ast.Parameter)
        middle = part.right if isinstance(part, ast.Comparison) and ordered and named else None
    return " & ".join(chains)


def _lines(run: Trajectory, program: Program) -> Iterator[str]:
    if run.given.parameters:
        yield f"given {format_condition(run.given)}"
    for i, joint in enumerate(run.joints):
        yield _line(f"at {_value(joint.time)}", _values(joint.values))
        yield from _claims(joint.claims, program, initial=i == 0)
        for piece in run.pieces[i : i + 1]:
            yield _line(f"until {_value(piece.end) if piece.end else 'inf'}", _values(piece.functions))
            yield from _claims(piece.claims, program)


def _line(head: str, body: str) -> str:
    return f"{head}: {body}".rstrip()


def _value(value: Value) -> str:
    return "bottom" if value is None else show(to_term(value))


def _values(values: Mapping[Component, Value]) -> str:
    return ", ".join(f"{component} = {_value(values[component])}" for component in sorted(values))


def _claims(claims: Claims, program: Program, initial: bool = False) -> Iterator[str]:
    if claims.adopted is not None:
        yield _line("  adopt", ", ".join(program.modules[i].name for i in sorted(claims.adopted)))
    if claims.store is not None:
        yield _line("  store", format_store(claims.store, initial))
    for module in sorted(claims.stores):
        yield _line(f"  store {program.modules[module].name}", format_store(claims.stores[module], initial))


def format_store(formulas: Iterable[Formula], initial: bool) -> str:
    """The formulas of a store, with `;` between. `Cont` stands for both sides, unless `initial` (time 0)."""
    held = dict.fromkeys(formulas)
    texts = []
    for formula in held:
        if isinstance(formula, ast.Continuity) and not initial:
            other = ast.Continuity("left" if formula.side == "right" else "right", formula.component)
            texts.append(f"Cont({formula.component})" if other in held else show(formula))
        else:
            texts.append(f"({show(formula)})" if isinstance(formula, ast.Implies) else show(formula))
    return "; ".join(dict.fromkeys(texts))
