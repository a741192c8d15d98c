"""What the past fixes at one time, for one cluster of variables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from semantics.constraints.outputs import output_equations
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.partition import Cluster
from semantics.model.program import Program
from semantics.model.values import Value
from semantics.operational.configuration import Fired
from semantics.operational.store import names_in
from semantics.reals import Real, Region, T
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula
from semantics.syntax.locals import copy_name, instantiate, unfold

Formulas = Mapping[int, tuple[Formula, ...]]
"""For each module, some formulas that it has in force."""
_MAX_COPIES = 200
"""The local variables that one entrant may make. It stops a recursion whose guards are all open, before
Python's stack runs out. Beyond it the run ends `undecided`."""


@dataclass(frozen=True, eq=False)
class Moment:
    """A time and its past. Every trajectory that competes there starts from this."""

    program: Program
    cluster: Cluster
    region: Region
    time: Real
    left: Mapping[Component, Value]
    """The left limits. A variable that has none is at its time 0."""
    names: frozenset[str]
    """The variables of the cluster."""
    lasting: Formulas
    """What holds now and later."""
    initial: Formulas = field(default_factory=dict)
    """What holds now only: at time 0, the formulas outside any `[]`."""
    copies: Mapping[tuple[int, ast.Local], str] = field(default_factory=dict)
    """The copies of local variables that have their names already."""
    truths: Mapping[Comparison, bool] = field(default_factory=dict)
    """A cache: the truth in a guard of some comparisons that read the past alone."""

    @cached_property
    def components(self) -> tuple[Component, ...]:
        return tuple(c for name in sorted(self.names) for c in self.program.components_of(name))

    @cached_property
    def key(self) -> Hashable:
        """What equal moments share."""
        past = tuple(self.left.get(c) for c in self.components)
        formulas = (tuple(each.items()) for each in (self.lasting, self.initial, self.copies))
        return self.cluster, self.region, self.time, self.names, past, *formulas

    def is_state(self, component: Component) -> bool:
        return component != self.program.components_of(component.name)[-1]

    def having(self, fired: Iterable[Fired]) -> Moment:
        """The moment with these `[]` consequents in force as well."""
        lasting = dict(self.lasting)
        for module, body in fired:
            if module in lasting:
                lasting[module] = tuple(dict.fromkeys(lasting[module] + self.cluster.share(module, [body])))
        return replace(self, lasting=lasting)

    def restricted(self, modules: ModuleSet) -> Moment:
        """The moment at which the other modules ask for nothing."""
        return replace(
            self,
            lasting={m: formulas if m in modules else () for m, formulas in self.lasting.items()},
            initial={m: formulas for m, formulas in self.initial.items() if m in modules},
        )

    def along(self, functions: Mapping[Component, Real], time: Real, region: Region) -> Moment:
        """A later moment, within a piece that has these functions."""
        moment = self.without_outputs
        left = {c: functions[c].substitute({T: time}, region.weak_sign) for c in moment.components}
        return replace(moment, region=region, time=time, left=left, initial={}, truths={})

    @cached_property
    def without_outputs(self) -> Moment:
        """The moment that lacks the outputs. All that is left of their equations is R7, which needs the
        states in them to be real.
        """
        stated = {name for own in self.initial.values() for f in own for name in names_in(f)}
        outputs = {
            equation: output
            for equation, output in output_equations(self.lasting, self.cluster.optional).items()
            if output.name not in stated and not self.is_state(output)
        }

        def residue(formula: Formula) -> list[Formula]:
            if formula not in outputs:
                return [formula]
            inputs = (ast.Variable(c) for c in sorted(formula.mentioned - {outputs[formula]}))
            return [Comparison("=", each, each) for each in inputs]

        if not outputs:
            return self
        lasting = {m: tuple(part for f in own for part in residue(f)) for m, own in self.lasting.items()}
        return replace(self, names=self.names - {c.name for c in outputs.values()}, lasting=lasting)


class OwnCopies:
    """Names the copies of local variables that one entrant makes."""

    def __init__(self, moment: Moment) -> None:
        self._names = dict(moment.copies)
        self.taken = set(moment.names)
        self._most = len(self._names) + _MAX_COPIES

    def name(self, module: int, local: ast.Local) -> str:
        if (module, local) not in self._names:
            if len(self._names) >= self._most:
                raise Undecided(f"a recursion may make more than {_MAX_COPIES} local variables at one time")
            self._names[module, local] = copy_name(local, self.taken)
            self.taken.add(self._names[module, local])
        return self._names[module, local]

    def body(self, module: int, formula: ast.Local | ast.Deferred) -> Formula:
        if isinstance(formula, ast.Deferred):
            return unfold(formula)
        return instantiate(formula, self.name(module, formula))
