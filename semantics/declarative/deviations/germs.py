"""What a solution can do just after a time, given its right limits there.

Each comparison keeps one truth value just after t, so a solution is in one mode. A mode is ruled out if
the limits contradict it, or if a rival beats it at every time close enough to t. A mode whose equations
have one solution from those limits leaves no choice.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from semantics.constraints.modes import Mode, Setting
from semantics.constraints.nearby import DELAY, nearby_states
from semantics.constraints.solved_form import RightLimits, SolvedForm, function
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.rivals.continuations import ContinuationSearch
from semantics.declarative.rivals.futures import following
from semantics.declarative.rivals.search import find_rival
from semantics.errors import Undecided
from semantics.memo import memo
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.reals import ANY_SIGN, ZERO, Real, Region, Signs
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.reals.solvers.dpll import Conjunction, Sign
from semantics.syntax.ast import Comparison, Component, Time

_MAX_CASES = 200
"""Of signs, in the proof that a rival beats a whole mode. Each costs a search for a rival, and they double
with each guard that the mode leaves open. With more the mode is kept, and may be reported as a deviation."""


def setting_after(program: Program, promised: Promised, time: Real) -> Setting:
    """What is in force just after a time, for the whole program."""
    hierarchy = program.hierarchy
    return Setting(
        time,
        hierarchy,
        hierarchy.everything - hierarchy.required,
        dict(enumerate(promised.formulas)),
        program.components,
        Copies(program, promised),
    )


@memo(1 << 10)
def _proofs(*_question: Hashable) -> list[dict[Real, Signs]]:
    """The proofs so far that a mode is beaten, for one question: each as the signs that it assumed."""
    return []


@lru_cache(maxsize=8)
def _mentions_time(program: Program) -> bool:
    return any(isinstance(node, Time) for module in program.modules for node in module.formula.walk())


@dataclass(frozen=True, eq=False)
class _Holding(Situation):
    """Stands for all candidates that adopt at most `adopted`, and hold at most what `most_active` does."""

    most_active: list[Comparison]

    @property
    def active_comparisons(self) -> list[Comparison]:
        return self.most_active


class SolutionsAfter:
    """The solutions just after `time` whose right limits are `limits`. Methods may raise `Split`."""

    def __init__(
        self,
        program: Program,
        reading: Reading,
        promised: Promised,
        time: Real,
        limits: RightLimits,
        region: Region,
    ) -> None:
        self.program, self.reading, self.promised = program, reading, promised
        self.limits, self.region = limits, region
        self.setting = setting_after(program, promised, time)
        self.search = ContinuationSearch(self.setting, limits, region)

    def modes(
        self, constraints: Conjunction, dropped: ModuleSet, known: Callable[[Mode], bool] = lambda mode: False
    ) -> Iterator[Mode]:
        """The modes that are neither ruled out nor `known`.

        `dropped` are the modules that a solution is expected to drop. That guess only orders the work.
        """
        hierarchy, optional = self.program.hierarchy, self.setting.optional
        for mode in self.search.modes(constraints, optional, hopeless=known):
            if mode.constraints.model() is not None:
                yield mode
        if not optional:
            return
        if len(optional) > 1 and not dropped:
            # One rival that adopts everything spares a look at each smaller set.
            weakest = next(m for m in sorted(optional) if len(hierarchy.with_weaker([m])) == 1)
            if self._beaten(Mode(constraints), hierarchy.everything - {weakest}, hierarchy.everything):
                return

        def is_beaten(mode: Mode) -> bool:
            most = hierarchy.everything - mode.outside
            return self._beaten(mode, most, most)

        def hopeless(mode: Mode) -> bool:
            return mode.inside == optional or known(mode) or (not mode.outside <= dropped and is_beaten(mode))

        for mode in self.search.modes(constraints, hopeless=hopeless):
            if mode.constraints.model() is not None and not (mode.outside <= dropped and is_beaten(mode)):
                yield mode

    def solved_form(self, mode: Mode) -> SolvedForm:
        return self.search.germs.solved_form(mode.facts, mode.constraints)

    def leaves_only(self, mode: Mode, functions: Mapping[Component, Real]) -> bool:
        """Whether the mode's equations have no solution but these functions, which have the given limits.

        That is so if they give an explicit ODE for all variables that is analytic where it starts.
        """
        solved_form, orders = self.solved_form(mode), self.program.orders
        if not solved_form.rules.keys() >= orders.keys():
            return False
        try:
            own = following(self.setting, self.region, functions)
            for name, (order, _) in solved_form.rules.items():
                leader = function(Component(name, order))
                rate = solved_form.reduced(leader)
                started = order <= orders[name] + 1 and all(
                    self.limits(Component(name, k)).real is True for k in range(order)
                )
                if not (started and mode.constraints.simplified(solved_form.limit(rate)[0]) is True):
                    return False
                if not own.solved_form.truth(Sign(leader - rate, ZERO)):
                    return False
        except Undecided:
            return False
        return True

    def _beaten(self, mode: Mode, adopted: ModuleSet, most: ModuleSet) -> bool:
        """Whether, close to t, a rival with more than `adopted` beats all that adopt no more than `most`.

        The values of such a solution become parameters, of which only the mode and the limits are known.
        """

        def has_a_rival(case: Region) -> bool:
            state = State(case, self.reading, self.setting.time + DELAY, values)
            situation = Situation(
                self.program, self.promised, state, Copies(self.program, self.promised), {}, most
            )
            promised = situation.promised_after()
            # What a module has fired is inherited, and that is known only if the module is surely adopted.
            if promised is not self.promised and not most & self.setting.optional <= mode.inside:
                return False
            holding = _Holding(
                self.program, promised, state, situation.copies, {}, adopted, situation.active_comparisons
            )
            return find_rival(holding, {}) is not None

        try:
            region, allowed, nearby, _ = nearby_states(self.search, mode)
            values = {c: ValueAndLimits(x, x, x) for c, x in nearby.items()}
            # Many states and modes pose the same question, and differ only in signs that it never asks for.
            proofs = _proofs(
                (self.program, self.reading, self.promised.formulas, adopted, most, mode.inside & most),
                (self.region if self.region.parameters else None, tuple(values.values())),
                self.setting.time if _mentions_time(self.program) else None,
            )
            if any(all(allowed(y) <= signs for y, signs in used.items()) for used in proofs):
                return True
            asked: dict[Real, Signs] = {}
            close = Neighbourhood(region, lambda y: asked.setdefault(y, allowed(y)))
            for number, (_, found) in enumerate(close.each_case(has_a_rival)):
                if not found or number > _MAX_CASES:
                    return False
        except Undecided:
            return False
        proofs.append({y: signs for y, signs in asked.items() if signs != ANY_SIGN})
        return True
