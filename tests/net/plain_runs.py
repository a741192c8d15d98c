"""Runs with polynomial pieces, and what is true along them, in fractions: an oracle for the analyses.

It shares the parser with them, and none of their arithmetic.
"""

import operator
from fractions import Fraction
from itertools import pairwise
from math import factorial, prod
from typing import NamedTuple

from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import TIME, Real, T
from semantics.syntax import ast
from semantics.syntax.ast import Component, unguarded

ORDERS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
DEGREE = 2


class Step(NamedTuple):
    """A joint with all its values, and the coefficients of each variable's polynomial in `t` until `end`."""

    time: Fraction
    values: dict
    polynomials: dict
    end: Fraction

    def at(self, c, time):
        terms = enumerate(self.polynomials[c.name])
        return sum(
            a * prod(range(k - c.order + 1, k + 1)) * time ** (k - c.order) for k, a in terms if k >= c.order
        )


class Instant(NamedTuple):
    """A point at which something may change, or any time of the interval `between` two such."""

    time: Fraction
    lefts: dict
    values: dict
    rights: dict
    between: bool = False


def joined(before, time, polynomials, end, components, wanted):
    """A step whose values are the `wanted` ones or else the right limits, and ⊥ where they have to be."""
    step = Step(time, {}, polynomials, end)
    for c in components:
        step.values[c] = wanted.get(c) if wanted.get(c) is not None else step.at(c, time)
        if c.order:
            limits = {side.at(c.primitive, time) for side in (step, *before[-1:])}
            if limits != {step.values[c.primitive]}:
                step.values[c] = None
    return step


def plain(trajectory, components, horizon):
    """The longest prefix, up to a time, that has rational times and polynomials. It has no parameters."""
    run = []
    for joint, piece in zip(trajectory.joints, trajectory.pieces, strict=False):
        time, end = joint.time.as_fraction(), piece.end.as_fraction() if piece.end else horizon
        polynomials = {c.name: _coefficients(piece.functions.get(c)) for c in components if not c.order}
        wanted = {c: x.as_fraction() for c, x in joint.values.items() if x}
        if (
            time is None
            or end is None
            or time >= horizon
            or None in (*polynomials.values(), *wanted.values())
        ):
            break
        run.append(joined(run, time, polynomials, min(end, horizon), components, wanted))
    return run


def _coefficients(f):
    if f is None or f.analytic_where():
        return None
    found = []
    for k in range(DEGREE + 1):
        found.append((f.substitute({T: Real.of(0)}) / factorial(k)).as_fraction())
        f = f.derivative(T)
    return tuple(found) if f.is_zero_form and None not in found else None


def trajectory(run, stated=lambda instant: instant.values):
    def function(coefficients):
        return sum((Real.of(a) * TIME**k for k, a in enumerate(coefficients)), Real.of(0))

    joints = (
        Joint(Real.of(i.time), {c: None if i.values[c] is None else Real.of(i.values[c]) for c in stated(i)})
        for i in (instant(run, step.time) for step in run)
    )
    pieces = (
        Piece(Real.of(s.end), {Component(n): function(p) for n, p in s.polynomials.items()}) for s in run
    )
    return Trajectory(tuple(joints), tuple(pieces))


def instant(run, time, between=False):
    index = max(i for i, step in enumerate(run) if step.time <= time)
    step = run[index]
    rights = {c: step.at(c, time) for c in step.values}
    if step.time < time:
        return Instant(time, rights, rights, rights, between)
    return Instant(
        time, {c: run[index - 1].at(c, time) if index else None for c in rights}, step.values, rights
    )


def instants(run, formulas=(), times=()):
    """Points and intervals in turn, cut at each half unit and at the roots of comparisons that are linear."""
    end = run[-1].end
    points = {*times, *(step.time for step in run), *(Fraction(k, 2) for k in range(int(2 * end) + 1))}
    comparisons = {
        node for formula in formulas for node in formula.walk() if isinstance(node, ast.Comparison)
    }
    for step in run:
        a, b = (2 * step.time + step.end) / 3, (step.time + 2 * step.end) / 3
        near = instant(run, a), instant(run, b)
        for comparison in comparisons:
            x, y = (value(comparison.left, i) - value(comparison.right, i) for i in near)
            if x != y and step.time < (root := a - x * (b - a) / (y - x)) < step.end:
                points.add(root)
    for start, stop in pairwise([*sorted(p for p in points if p < end), end]):
        yield instant(run, start)
        yield instant(run, (start + stop) / 2, between=True)


def value(term, at):
    match term:
        case ast.Number():
            return Fraction(term.value)
        case ast.Time():
            return at.time
        case ast.Variable():
            return at.values[term.component]
        case ast.LeftLimit():
            return at.lefts[term.component]
    operands = [value(child, at) for child in term.children()]
    operations = {
        ast.Negation: lambda: -operands[0],
        ast.Sum: lambda: sum(operands),
        ast.Product: lambda: prod(operands),
        ast.Quotient: lambda: operands[0] / operands[1],
        ast.Power: lambda: operands[0] ** operands[1],
    }
    return None if None in operands else operations[type(term)]()


def true(guard, at):
    match guard:
        case ast.Truth():
            return guard.value
        case ast.Not():
            return not true(guard.operand, at)
        case ast.And() | ast.Or():
            return (all if isinstance(guard, ast.And) else any)(true(part, at) for part in guard.parts)
    if guard.limited and not at.time:
        return guard.operator == "!="
    x, y = value(guard.left, at), value(guard.right, at)
    if guard.operator == "!=":
        return x != y
    return x is y and "=" in guard.operator if x is None or y is None else ORDERS[guard.operator](x, y)


def counted(programs, at):
    """Values that surely count: a guard under an outer `[]` reads them, or a required module fixes them."""
    found = set()
    for program in programs:
        for number, module in enumerate(program.modules):
            lasting = (
                f
                for part in ast.parts_of(module.formula)
                if isinstance(part, ast.Always)
                for f in unguarded(part)
            )
            for formula in lasting:
                active = [formula]
                if isinstance(formula, ast.Implies):
                    found |= formula.guard.mentioned
                    active = unguarded(formula.consequent) if true(formula.guard, at) else []
                if number in program.hierarchy.required:
                    found.update(c for f in active if isinstance(f, ast.Comparison) for c in f.mentioned)
    return found


def difference(a, b, counts):
    """A time within both runs at which they differ, on a piece or in a value that `counts`; else None."""
    end = min(a[-1].end, b[-1].end)
    for mine in instants(a, times=[end, *(step.time for step in b)]):
        if mine.time < end:
            theirs = instant(b, mine.time)
            compared = mine.values if mine.between else counts(mine) | counts(theirs)
            if any(mine.values[c] != theirs.values[c] for c in compared):
                return mine.time
    return None


def text(run):
    """As a `.traj` file."""
    lines = []
    for step in run:
        values = (f"{c} = {'bottom' if x is None else x}" for c, x in step.values.items())
        pieces = (
            f"{n} = {' + '.join(f'({a})*t^{k}' for k, a in enumerate(p))}"
            for n, p in step.polynomials.items()
        )
        lines += [f"at {step.time}: {', '.join(values)}", f"until {step.end}: {', '.join(pieces)}"]
    return "\n".join(lines)
