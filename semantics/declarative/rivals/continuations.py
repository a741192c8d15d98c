"""Continuations: the smooth functions just after t that satisfy some candidate set.

A mode counts only once an actual continuation has been built for it and evaluated afresh.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from semantics.constraints.modes import Mode, ModeSearch, Setting
from semantics.constraints.solved_form import SolvedForm
from semantics.declarative.definition.satisfaction import satisfied
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import guard_value
from semantics.reals import Real
from semantics.reals.solvers.dpll import Conjunction, Model
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula


@dataclass(frozen=True)
class Continuation:
    """Smooth functions just after t, over the variables of a setting."""

    setting: Setting
    solved_form: SolvedForm
    dropped: ModuleSet = frozenset()
    """If it was built for a mode: the modules that the mode leaves out."""
    _truths: dict[Comparison, bool] = field(default_factory=dict, init=False)

    def holds(self, atom: Formula) -> bool:
        if not isinstance(atom, Comparison):  # a smooth function has every continuity
            return atom.value if isinstance(atom, ast.Truth) else True
        if atom not in self._truths:
            self._truths[atom] = self.solved_form.truth(
                self.setting.constraint(atom, self.solved_form.constraints.region)
            )
        return self._truths[atom]

    def is_true(self, guard: Formula) -> bool:
        return guard_value(guard, self.holds)

    def satisfies(self, module: int) -> bool:
        return satisfied(
            self, self.setting.formulas.get(module, ()), partial(self.setting.copies.body, module)
        )

    def starts_from(self, component: Component, limit: Real) -> bool:
        return self.solved_form.constraints.region.equal(self.solved_form.right_limit(component), limit)


class Continuations:
    """The continuations of all clusters, as one. The part that has a comparison's variables judges it."""

    def __init__(self, parts: Sequence[Continuation]) -> None:
        self.parts = parts
        self._part_of = {c.name: part for part in parts for c in part.setting.components}

    def holds(self, atom: Formula) -> bool:
        name = min((c.name for c in atom.mentioned | atom.limited), default="")
        return self._part_of.get(name, self.parts[0]).holds(atom)

    def is_true(self, guard: Formula) -> bool:
        return guard_value(guard, self.holds)


class ContinuationSearch(ModeSearch):
    """The modes, and a continuation for each."""

    def continuation(self, mode: Mode, constraints: Conjunction) -> tuple[Continuation, Model] | None:
        """A continuation of this mode, with its model. None if there is none, and else `Undecided`."""
        if constraints.model() is None:
            return None
        modules = [m for m in self.setting.formulas if m not in mode.outside]
        for example in self.germs.examples(mode.facts, constraints):
            found = Continuation(self.setting, example.solved_form, mode.outside)
            with suppress(Undecided):
                if all(map(found.holds, mode.active)) and all(map(found.satisfies, modules)):
                    return found, example.model
        raise Undecided("could neither build nor rule out the future of a possible rival")
