"""Are the simulator's steps all the steps? A program can have solutions that no simulator proposes.

Another solution would have a first time at which, or just after which, it parts from the proposed ones.
So it is enough to rule that out at each phase of each transition, which `coverage/` does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from checker.analyses.coverage.checked_steps import known_step_of
from checker.analyses.coverage.gaps import Gap, gaps_along, gaps_at_joint
from checker.analyses.reachability.steps import Label, Observer, Transition, TreeNode
from semantics.reals import Region


def gaps(
    observer: Observer[Label],
    node: TreeNode[Label],
    region: Region,
    chosen: Sequence[Transition[Label]],
    side: int = 0,
) -> Iterator[tuple[Gap, Transition[Label] | None]]:
    """Where a solution of one side may escape, each with the transition that it leaves after the joint.

    If there is no gap, then each solution from the node's states over `region` starts one of the node's
    transitions that have no obstacle, and none leaves a `chosen` one before its end. May raise `Undecided`.
    """
    rules, past = node.state.sides[side].rules, node.state.pasts[side]

    def at_joint(transitions: Sequence[Transition[Label]]) -> Iterator[Gap]:
        known = [
            step.watching(observer.reads_at_joint(steps))
            for steps in dict.fromkeys(steps for t in transitions for steps in (t.steps, *t.twins))
            if (step := known_step_of(steps[side]))
        ]
        return gaps_at_joint(rules, past, region, known, observer.single)

    siblings = [transition for transition in node.transitions if not transition.obstacle]
    proposed = list(dict.fromkeys(transition.steps[side] for transition in siblings))
    # The other siblings matter only where there is a choice, and cost much.
    if {transition.steps[side] for transition in chosen}.issuperset(proposed) or any(at_joint(chosen)):
        yield from ((gap, None) for gap in at_joint(siblings))
    for transition in chosen:
        for gap in gaps_along(transition.steps[side], observer.reads, () if observer.single else proposed):
            yield gap, transition
