"""A walk through the tree of steps, which proves level by level that no solution lies outside it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple, TypeVar

from checker.analyses.coverage.gaps import Gap
from checker.analyses.equivalence.agreement import Agreement, Obstacle, agreed, disputed, why_incomplete
from checker.analyses.equivalence.induction import Induction, Recurrence
from checker.analyses.limits import DEFAULT_PHASES, Limits
from checker.analyses.reachability.inclusion import remainder
from checker.analyses.reachability.sides import Side
from checker.analyses.reachability.steps import Transition, TreeNode
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.reals import TIME, Real, Region
from semantics.reals.budget import Overdue, allowance

_PHASES_TO_REACH_A_TIME = 1000
"""The limit on phases when only a time is given: ten times the default, as the user means to get there. A
Zeno run never does, and the claim then has this bound."""
_PHASES_TO_EXCLUDE = 200
"""The least depth to which another program is followed to show that it lacks a run: twice the default limit.
A branch that has by then neither passed the time nor parted from the run leaves that run unconfirmed as a
witness."""
_PHASES_PER_PIECE = 4
"""For a longer run, the depth for each of its pieces: the other program may take two steps for one."""
_MAX_NODES_UNASKED = 300
"""Nodes in a walk with no limit from the user: six branches of the default length. A tree that branches grows
exponentially. The claim then holds of the levels that are complete."""
_MAX_PRODUCTS_AT_TIME_0 = 2_000_000
"""For the first level, with no limit from the user. With no phase covered there would be nothing to say, so
it gets the most work. Beyond it the answer is undecided."""
_MAX_PRODUCTS_UNASKED = 1_100_000
"""For all later levels together, with no limit from the user. It trades depth for an answer within about half
a minute. The claim then holds of the levels that are complete."""
_MAX_PRODUCTS_FOR_A_WITNESS = 600_000
"""For the rest of a level from its first obstacle on, with no limit from the user: four times what `guesses`
spends at one place. Without a witness the answer is undecided."""
_MAX_GAPS = 8
"""Gaps at which a witness is looked for. The first has already ended the proof, and a cycle brings the same
gap back at each turn. If none of them gives a witness, the answer is undecided."""
Found = TypeVar("Found")
Progress = Callable[[int], None]
"""A callback that is told, after each level, in how many phases all solutions are covered."""


@dataclass(frozen=True)
class Bound:
    """How far to go, or how far a claim holds. None is no limit."""

    phases: int | None = None
    time: Real | None = None
    asked: bool = True
    """Whether the user has set it. If it is only a default, a smaller bound is better than no answer."""

    @staticmethod
    def to_exclude(run: Trajectory, time: Real | None) -> Bound:
        """A bound far enough to see each solution of another program part from a run, or pass a time."""
        return Bound(max(_PHASES_TO_EXCLUDE, _PHASES_PER_PIECE * len(run.pieces)), time)

    @staticmethod
    def of(limits: Limits, *programs: Program) -> Bound:
        """The bound for these programs under the user's limits. Of two defaults, the further counts."""
        asked = limits.phases is not None or limits.time is not None
        options = [o for o in map(limits.options, programs) if o.phases is not None or o.time is not None]
        phases = [o.phases for o in options if o.phases is not None]
        times = list(filter(None, map(limits.horizon, programs)))
        if not times or len(times) < len(options):
            time = None
        else:
            time = times[-1] if Region().less(times[0], times[-1]) else times[0]
        if phases and (len(phases) == len(options) or time is None):
            return Bound(max(phases), time, asked)
        # A Zeno run never reaches a time beyond its end.
        most = None if limits.phases == -1 else _PHASES_TO_REACH_A_TIME if time else DEFAULT_PHASES
        return Bound(most, time, asked)


@dataclass(frozen=True)
class Cover:
    """A proof that each solution is a prefix of a branch of a tree, as far as `bound` if there is one."""

    steps: int
    """How many transitions the tree has. No solution leaves them."""
    endless: int
    """How many branches end in a piece with no end."""
    stuck: int
    """How many end because nothing can follow."""
    recurrences: tuple[Recurrence, ...]
    bound: Bound | None
    until: Real | None = None
    """The time that all branches have reached, where that is one number."""
    note: str = ""
    """Why the walk stopped short of a default limit, if it did."""


class BranchEnd(NamedTuple):
    """A branch that was not followed further and does not recur, for the parameter values in `region`."""

    path: list[Transition[None]]
    region: Region
    why: Literal["stuck", "endless", "time limit", "phase limit"]


class Exploration:
    """`run` walks. If it finds nothing and leaves no `doubt`, then `cover()` is proved.

    Unless it may `induct`, no branch is folded, so that `ends` has all of them.
    """

    def __init__(
        self,
        proposer: Program,
        agreement: Agreement,
        bound: Bound,
        progress: Progress | None = None,
        induct: bool = True,
    ) -> None:
        self.agreement, self.bound, self.progress, self.induct = agreement, bound, progress, induct
        self.tree = Induction(proposer, agreement, bound.time)
        self.doubt = ""
        """Why the proof has failed, if it has."""
        self.phases = 0
        """How many phases are proved on all branches."""
        self.frontier: list[Transition[None]] = []
        """The open leaves of the last complete level."""
        self.ends: list[BranchEnd] = []
        self._followed: list[TreeNode[None]] = []
        self._recurrences: list[Recurrence] = []
        self._gaps, self._note = 0, ""

    def run(self, examine: Callable[[Obstacle], Found | None]) -> Found | None:
        """The first witness that `examine` makes of an obstacle, or None. `examine` may raise `Undecided`."""

        def first_found(obstacles: Iterator[Obstacle]) -> Found | None:
            with ExitStack() as allowances:
                for obstacle in obstacles:
                    allowances.enter_context(self._by_default(_MAX_PRODUCTS_FOR_A_WITNESS))
                    with suppress(Undecided):
                        if found := examine(obstacle):
                            return found
            return None

        found, levels = None, self.tree.grow(self._to_unroll, self.bound.time)
        try:
            with self._by_default(_MAX_PRODUCTS_AT_TIME_0):
                found = first_found(self._obstacles(next(levels)))
            with self._by_default(_MAX_PRODUCTS_UNASKED):
                while not found and (level := next(levels, None)):
                    found = first_found(self._obstacles(level))
        except Overdue:
            if self.bound.asked:
                raise  # the allowance is the caller's, who must not take this walk for complete
            self._note = "it has taken long"
            if not self.phases:
                self._give_up("the first step takes long: with -p or -t it gets all the time it needs")
        return found

    def _by_default(self, products: int) -> AbstractContextManager[None]:
        """A bound on the work, unless the user has said how far to go."""
        return nullcontext() if self.bound.asked else allowance(products)

    def _to_unroll(self) -> list[Transition[None]]:
        """The leaves of the frontier that do not recur, or none if the walk ends here."""
        if self._note or (self.agreement.single and self._gaps >= _MAX_GAPS):
            return []
        self.frontier = [leaf for leaf in self.frontier if not self._recurs(leaf)]
        most = self.bound.phases
        if self.frontier and most is not None and 2 * len(self.frontier[0].path()) >= most:
            self.ends += [BranchEnd(leaf.path(), leaf.region, "phase limit") for leaf in self.frontier]
            return []
        if not self.bound.asked and len(self._followed) + len(self.frontier) > _MAX_NODES_UNASKED:
            self._note = "there are many branches"
        return [] if self._note else self.frontier

    def _recurs(self, leaf: Transition[None]) -> bool:
        recurrence = self.tree.recurrence(leaf) if self.induct and not self.doubt else None
        self._recurrences += [recurrence] if recurrence else []
        return recurrence is not None

    def _obstacles(self, level: Iterator[TreeNode[None]]) -> Iterator[Obstacle]:
        """The obstacles in one level. Once all are read, its leaves are the frontier."""
        leaves: list[Transition[None]] = []
        for node in level:
            if reason := (yield from self._obstacles_at(node)):
                if node.parent and not (self.bound.asked or self.doubt):
                    self._note = f"the next step is undecided: {reason}"
                    return
                self._give_up(reason)
            leaves += [transition for transition in node.transitions if transition.target]
        self.frontier = leaves
        if not self.doubt:
            self.phases += 2
            if self.progress:
                self.progress(self.phases)

    def _obstacles_at(self, node: TreeNode[None]) -> Generator[Obstacle, None, str]:
        """Returns why the node is undecided, or "". A witness is looked for at an undecided node too."""
        yield from (Obstacle(node, transition) for transition in disputed(node))
        self._followed.append(node)
        self.ends += _ends_at(node)
        try:
            if not (reason := why_incomplete(node)):
                yield from self._gaps_at(node)
                return ""
        except Undecided as error:
            reason = error.reason
        for side in range(len(self.agreement.sides)) if self._gaps < _MAX_GAPS else ():
            self._gaps += 1
            yield Obstacle(node, None, side, Gap(node.state.region, node.state.time, jumps=True))
        return reason

    def _gaps_at(self, node: TreeNode[None]) -> Iterator[Obstacle]:
        # Once the proof has failed, the walk goes on only in search of a witness.
        for obstacle in islice(self.agreement.gaps(node), max(0, _MAX_GAPS - self._gaps)):
            gap, name = obstacle.gap, self.agreement.sides[obstacle.side].program.name
            assert gap is not None
            self._gaps += 1
            where = "within a piece" if gap.time is TIME else f"at t = {gap.time}"
            self._give_up(
                f"{where} a solution may {gap.escape} in {name}: this was neither ruled out nor confirmed"
            )
            yield obstacle

    def _give_up(self, reason: str) -> None:
        proved = f" (nothing differs in the first {self.phases} phases)" if self.phases else ""
        self.doubt = self.doubt or reason + proved

    def dead_ends(self) -> Iterator[BranchEnd]:
        """The states with no step, even where others of their node have one. It may give too many."""
        for node in self._followed:
            rest = remainder(node.state.region, [transition.region for transition in agreed(node)])
            if not rest.is_empty:
                yield BranchEnd(node.path(), rest, "stuck")

    def cover(self) -> Cover:
        assert not self.doubt
        bound = until = None
        ends = [end.why for end in self.ends]
        cut_short = "time limit" in ends
        if self.frontier or cut_short:
            bound = Bound(self.phases if self.frontier else None, self.bound.time if cut_short else None)
            times = {leaf.steps[0].past.end for leaf in self.frontier}
            alone = len(times) == 1 and not (cut_short or self._recurrences)
            if alone and (time := times.pop()) and not time.symbols:
                until = time
        steps = sum(len(agreed(node)) for node in self._followed)
        stuck, endless = (0, 0) if self._note else (ends.count("stuck"), ends.count("endless"))
        return Cover(steps, endless, stuck, tuple(self._recurrences), bound, until, self._note)


def _ends_at(node: TreeNode[None]) -> Iterator[BranchEnd]:
    if not agreed(node):
        yield BranchEnd(node.path(), node.state.region, "stuck")
    for last in agreed(node):
        if any(step.fault for step in last.steps):
            yield BranchEnd(last.path(), last.region, "stuck")
        elif not last.target:
            yield BranchEnd(last.path(), last.region, "time limit" if last.steps[0].past.end else "endless")


def all_solutions(side: Side, bound: Bound, observed: frozenset[str] = frozenset()) -> Exploration | None:
    """A walk that holds every solution of one program within the bound. None if that is not proved."""
    walk = Exploration(side.program, Agreement([side], observed), bound, induct=False)
    return None if walk.run(lambda obstacle: obstacle) or walk.doubt else walk
