"""Restricts a program and a candidate to one cluster of variables, so that each is completed on its own."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace

from semantics.declarative.check.instant import Rules
from semantics.model.hierarchy import Hierarchy, Priority
from semantics.model.partition import Cluster, independent_parts
from semantics.model.program import Module
from semantics.model.trajectory import Claims, Trajectory
from semantics.model.values import Value
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula


class Projection:
    """`rules` has the program restricted to a cluster. With no cluster, it is the `whole` program."""

    def __init__(self, rules: Rules, cluster: Cluster | None = None) -> None:
        self.whole, self.rules, self.cluster = rules.program, rules, cluster
        if cluster is None:
            return
        program = rules.program
        # Module 0 stands for those of the other clusters: the weak modules stay weak below it.
        self.numbers = {module: number for number, module in enumerate(cluster.modules, 1)}
        modules = [Module("the other modules", ast.Truth(True))]
        modules += [
            replace(program.modules[m], formula=_share(cluster, m, program.modules[m].formula))
            for m in cluster.modules
        ]
        priorities = [Priority(self._renumbered(cluster.optional), frozenset([0]))]
        priorities += [
            Priority(self._renumbered(p.weaker), self._renumbered(p.stronger))
            for p in program.hierarchy.priorities
            if not cluster.optional.isdisjoint(p.weaker)
        ]
        own = replace(
            program,
            modules=tuple(modules),
            hierarchy=Hierarchy(len(modules), tuple(priorities)),
            orders={name: order for name, order in program.orders.items() if cluster.has(name)},
            local_orders={
                name: order for name, order in program.local_orders.items() if name in cluster.stems
            },
            assertions=(),
        )
        self.rules = replace(rules, program=own, written=1 + sum(m < rules.written for m in cluster.modules))

    def _renumbered(self, modules: Container[int]) -> frozenset[int]:
        return frozenset(number for module, number in self.numbers.items() if module in modules)

    def of(self, run: Trajectory) -> Trajectory:
        """What the run says of the cluster. Its stores are left out, for they speak of all clusters."""
        if (cluster := self.cluster) is None:
            return run

        def own(values: Mapping[Component, Value]) -> dict[Component, Value]:
            return {c: value for c, value in values.items() if cluster.has(c.name)}

        def claims(whole: Claims) -> Claims:
            return Claims(None if whole.adopted is None else self._renumbered(whole.adopted) | {0})

        joints = (replace(j, values=own(j.values), claims=claims(j.claims)) for j in run.joints)
        pieces = (replace(p, functions=own(p.functions), claims=claims(p.claims)) for p in run.pieces)
        return Trajectory(tuple(joints), tuple(pieces), run.given)


def _share(cluster: Cluster, module: int, formula: Formula) -> Formula:
    """A module's formula, with `true` in place of the parts that belong to other clusters."""
    if isinstance(formula, ast.And):
        return ast.conjunction(_share(cluster, module, part) for part in formula.parts)
    if isinstance(formula, ast.Always):
        return replace(formula, body=_share(cluster, module, formula.body))
    return formula if cluster.share(module, [formula]) else ast.Truth(True)


def projections(rules: Rules, run: Trajectory) -> Iterator[Projection]:
    """First the clusters that every piece states, as one; then each other cluster; last the whole program."""
    names = rules.program.orders
    omitted = [name for name in names if any(Component(name) not in piece.functions for piece in run.pieces)]
    clusters = independent_parts(rules.program)
    loose = [cluster for cluster in clusters if cluster.stems or any(map(cluster.has, omitted))]
    stated = [cluster for cluster in clusters if cluster not in loose]
    if loose and stated:
        together = Cluster(
            frozenset(name for cluster in stated for name in cluster.names or ()),
            frozenset(module for cluster in stated for module in cluster.optional),
            tuple(sorted({module for cluster in stated for module in cluster.modules})),
        )
        yield Projection(rules, together)
    if stated or len(loose) > 1:
        yield from (Projection(rules, cluster) for cluster in loose)
    yield Projection(rules)
