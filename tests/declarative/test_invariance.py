"""What must change no verdict: the names of variables, the order of modules, and idle joints."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from semantics.declarative.decide import check
from semantics.model.hierarchy import Hierarchy, Priority
from semantics.model.trajectory import Claims, Joint
from semantics.reals import Real, T
from semantics.syntax.ast import Component
from semantics.syntax.locals import rename
from tests.declarative.support import assert_verdict
from tests.declarative.test_conformance import ROWS, read

quick = settings(max_examples=120, derandomize=True, deadline=None)
rows = st.sampled_from(ROWS)


def assert_as_expected(row, program, run, reading):
    (verdict,) = check(program, [run], reading)
    assert_verdict(verdict, "solution" if row["verdict"] == "solution" else f"{row['clause']} {row['time']}")


def with_phases(run, change):
    return replace(run, joints=tuple(map(change, run.joints)), pieces=tuple(map(change, run.pieces)))


@quick
@given(rows, st.permutations(["a", "b", "x", "y", "on", "zz"]))
def test_renaming_variables(row, fresh):
    program, (run,), reading = read(row)
    names = dict(zip(sorted(program.orders), fresh, strict=False))

    def renamed(phase):
        field = "values" if isinstance(phase, Joint) else "functions"
        values = {Component(names[c.name], c.order): x for c, x in getattr(phase, field).items()}
        claims = replace(
            phase.claims,
            store=phase.claims.store and tuple(rename(f, names) for f in phase.claims.store),
            stores={m: tuple(rename(f, names) for f in store) for m, store in phase.claims.stores.items()},
        )
        return replace(phase, claims=claims, **{field: values})

    modules = tuple(replace(module, formula=rename(module.formula, names)) for module in program.modules)
    program = replace(program, modules=modules, orders={names[n]: k for n, k in program.orders.items()})
    assert_as_expected(row, program, with_phases(run, renamed), reading)


@quick
@given(rows, st.data())
def test_reordering_modules(row, data):
    program, (run,), reading = read(row)
    order = data.draw(st.permutations(range(len(program.modules))))

    def moved(modules):
        return frozenset(map(order.index, modules))

    def reordered(phase):
        adopted, store, stores = phase.claims.adopted, phase.claims.store, phase.claims.stores
        stores = {order.index(m): formulas for m, formulas in stores.items()}
        return replace(phase, claims=Claims(adopted and moved(adopted), store, stores))

    priorities = tuple(Priority(moved(p.weaker), moved(p.stronger)) for p in program.hierarchy.priorities)
    modules = tuple(program.modules[m] for m in order)
    program = replace(program, modules=modules, hierarchy=Hierarchy(len(order), priorities))
    assert_as_expected(row, program, with_phases(run, reordered), reading)


@quick
@given(rows, st.data(), st.fractions(0, 1, max_denominator=8).filter(lambda share: 0 < share < 1))
def test_adding_an_idle_joint(row, data, share):
    program, (run,), reading = read(row)
    index = data.draw(st.integers(0, len(run.pieces) - 1))
    start, piece = run.joints[index].time, run.pieces[index]
    time = start + (Real.of(8) if piece.end is None else piece.end - start) * share
    joint = Joint(time, {c: f.substitute({T: time}) for c, f in piece.functions.items()}, piece.claims)
    joints = (*run.joints[: index + 1], joint, *run.joints[index + 1 :])
    pieces = (*run.pieces[:index], replace(piece, end=time), *run.pieces[index:])
    assert_as_expected(row, program, replace(run, joints=joints, pieces=pieces), reading)
