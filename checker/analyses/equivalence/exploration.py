"""A walk through the tree, level by level, that proves as it goes that no solution lies outside it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from checker.analyses.coverage.gaps import Gap, describe
from checker.analyses.equivalence.agreement import Edge, Node, Obstacle, Tree
from checker.analyses.equivalence.induction import Induction, Recurrence
from checker.analyses.limits import DEFAULT_PHASES, Limits
from checker.analyses.reachability.inclusion import projected
from checker.analyses.reachability.sides import Side, alone
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.reals import Real, Region
from semantics.reals.budget import Overdue, allowance

_PHASES_TO_REACH_A_TIME = 1000
_PHASES_TO_EXCLUDE = 200
"""A branch that has not passed the time by then, nor parted from the run, leaves the question open."""
_MAX_NODES_UNASKED = 300
_MAX_PRODUCTS_AT_TIME_0 = 2_000_000
"""With no phase covered there would be nothing to say, so the first level gets the most work."""
_MAX_PRODUCTS_UNASKED = 1_100_000
"""For all later levels together. The claim then holds of the levels that are complete."""
_MAX_PRODUCTS_FOR_A_WITNESS = 600_000
"""For the rest of a level in which the proof has failed. Without a witness the answer is undecided."""
_MAX_GAPS = 8
Found = TypeVar("Found")
Progress = Callable[[int], None]
"""Is told in how many phases all solutions are covered."""


@dataclass(frozen=True)
class Bound:
    """How far to go, or how far a claim holds. None is no limit."""

    phases: int | None = None
    time: Real | None = None
    asked: bool = True
    """If it is only a default, a smaller bound is better than no answer."""

    @staticmethod
    def to_exclude(run: Trajectory, time: Real | None) -> Bound:
        """Far enough to see each solution of another program part from a run, or pass a time."""
        return Bound(max(_PHASES_TO_EXCLUDE, 4 * len(run.pieces)), time)

    @staticmethod
    def of(limits: Limits, *programs: Program) -> Bound:
        """Where the programs' own defaults differ, the further ones count."""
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
    """How many joints, each with its piece, were shown to leave no other way on."""
    endless: int
    """How many branches end in a piece with no end."""
    stuck: int
    """How many end because nothing can follow."""
    recurrences: tuple[Recurrence, ...]
    bound: Bound | None
    until: Real | None = None
    """The time that all branches have reached, where that is one number."""
    note: str = ""
    """Why it stops short of a default limit."""


class Exploration:
    """`run` walks. If it finds nothing and leaves no `doubt`, then `cover()` is proved."""

    def __init__(
        self, tree: Tree, bound: Bound, progress: Progress | None = None, induct: bool = True
    ) -> None:
        self.tree, self.bound, self.progress = tree, bound, progress
        self.induction = Induction(tree, bound.time) if induct else None
        self.doubt = ""
        self.phases = 0
        """How many are proved on all branches."""
        self.leaves: list[tuple[Node, Edge | None]] = []
        self.frontier = [tree.root]
        self._followed: list[tuple[Node, list[Edge]]] = []
        self._recurrences: list[Recurrence] = []
        self._steps = self._stuck = self._endless = self._gaps = 0
        self._cut_short, self._note = False, ""

    def run(self, examine: Callable[[Obstacle], Found | None]) -> Found | None:
        """Until an obstacle yields what `examine` looks for. That may raise `Undecided`."""

        def first_found(obstacles: Iterator[Obstacle]) -> Found | None:
            with ExitStack() as allowances:
                for obstacle in obstacles:
                    allowances.enter_context(self._by_default(_MAX_PRODUCTS_FOR_A_WITNESS))
                    with suppress(Undecided):
                        if found := examine(obstacle):
                            return found
            return None

        found = None
        try:
            with self._by_default(_MAX_PRODUCTS_AT_TIME_0):
                found = first_found(self._level())
            with self._by_default(_MAX_PRODUCTS_UNASKED):
                while not found and self._goes_on():
                    found = first_found(self._level())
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

    def _goes_on(self) -> bool:
        if self._note or (self.tree.single and self._gaps >= _MAX_GAPS):
            return False
        self.frontier = [node for node in self.frontier if not self._closes(node)]
        if (
            self.frontier
            and self.bound.phases is not None
            and 2 * self.frontier[0].depth >= self.bound.phases
        ):
            self.leaves += [(node, None) for node in self.frontier]
            return False
        if not self.bound.asked and len(self._followed) + len(self.frontier) > _MAX_NODES_UNASKED:
            self._note = "there are many branches"
        return bool(self.frontier) and not self._note

    def _level(self) -> Iterator[Obstacle]:
        following: list[Node] = []
        for node in self.frontier:
            if reason := (yield from self._tried(node, following)):
                if node.depth and not (self.bound.asked or self.doubt):
                    self._note = f"the next step is undecided: {reason}"
                    return
                self._give_up(reason)
        self.frontier = following
        if not self.doubt:
            self.phases += 2
            if self.progress:
                self.progress(self.phases)

    def _give_up(self, reason: str) -> None:
        proved = f" (nothing differs in the first {self.phases} phases)" if self.phases else ""
        self.doubt = self.doubt or reason + proved

    def _closes(self, node: Node) -> bool:
        recurrence = self.induction.closes(node) if self.induction and not self.doubt else None
        self._recurrences += [recurrence] if recurrence else []
        return recurrence is not None

    def _tried(self, node: Node, following: list[Node]) -> Generator[Obstacle, None, str]:
        """Returns why the node is undecided, if it is. A witness may be found there all the same."""
        try:
            edges, reason = self.tree.edges(node, self.bound.time)
            yield from (Obstacle(node, edge) for edge in edges if not edge.agreed)
            self._follow(node, [edge for edge in edges if edge.agreed], following)
            if not reason:
                yield from self._gaps_from(node, edges)
                return ""
        except Undecided as error:
            reason = error.reason
        for side in range(len(self.tree.sides)) if self._gaps < _MAX_GAPS else ():
            self._gaps += 1
            yield Obstacle(node, None, side, Gap(node.region, node.state.time, jumps=True))
        return reason

    def _follow(self, node: Node, edges: list[Edge], following: list[Node]) -> None:
        self._followed.append((node, edges))
        self._stuck += not edges
        self.leaves += [] if edges else [(node, None)]
        for edge in edges:
            self._steps += 1
            if target := edge.target():
                following.append(target)
                continue
            self.leaves.append((node, edge))
            self._stuck += edge.stuck
            self._cut_short |= edge.cut_short
            self._endless += not (edge.stuck or edge.cut_short)

    def _gaps_from(self, node: Node, edges: list[Edge]) -> Iterator[Obstacle]:
        # Once the proof has failed, the walk goes on only in search of a witness.
        for obstacle in islice(self.tree.gaps(node, edges), max(0, _MAX_GAPS - self._gaps)):
            assert obstacle.gap is not None
            self._gaps += 1
            name = self.tree.sides[obstacle.side].program.name
            self._give_up(f"{describe(obstacle.gap)} in {name}: this was neither ruled out nor confirmed")
            yield obstacle

    def dead_ends(self) -> Iterator[tuple[Node, Region]]:
        """The states from which no step leads on. May raise `Undecided`."""
        for node, edges in self._followed:
            rest = node.region
            for edge in edges:
                rest = rest if rest.is_empty else rest.difference(projected(edge.region, rest.parameters))
            if not rest.is_empty:
                yield node, rest

    def cover(self) -> Cover:
        assert not self.doubt
        bound = until = None
        if self.frontier or self._cut_short:
            bound = Bound(
                self.phases if self.frontier else None, self.bound.time if self._cut_short else None
            )
            times = {node.pasts[0].end for node in self.frontier}
            alone = len(times) == 1 and not (self._cut_short or self._recurrences)
            if alone and (time := times.pop()) and not time.symbols:
                until = time
        stuck, endless = (0, 0) if self._note else (self._stuck, self._endless)
        return Cover(self._steps, endless, stuck, tuple(self._recurrences), bound, until, self._note)


def all_solutions(side: Side, bound: Bound, observed: frozenset[str] = frozenset()) -> Exploration | None:
    """A walk that holds every solution of one program within the bound. None if that is not proved."""
    walk = Exploration(Tree(alone(side.program), [side], observed), bound, induct=False)
    return None if walk.run(lambda obstacle: obstacle) or walk.doubt else walk
