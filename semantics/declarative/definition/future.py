"""R2: a rival needs a future. Just after t it satisfies a candidate set, and nothing can do better there."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple, Protocol

from semantics.declarative.definition.satisfaction import Valuation, satisfied
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.store import promises
from semantics.model.hierarchy import ModuleSet
from semantics.reals import Real
from semantics.syntax.ast import Comparison, Component, Formula


class Germ(Valuation, Protocol):
    """A continuation: smooth functions just after t. Each comparison keeps one truth value there."""

    def starts_from(self, component: Component, limit: Real) -> bool:
        """Whether the component has this right limit at t."""


class Future(NamedTuple):
    """How a rival goes on, and the modules that it then adopts.

    No continuation `enlarges` it. That cannot be evaluated, so whoever makes a `Future` has to prove it.
    """

    continuation: Valuation
    adopted: ModuleSet


def lasting(rival: Situation, module: int) -> list[Formula]:
    """What a module has in force just after t: what was promised, and what the rival's own guards fire."""
    return [*rival.promised.formulas[module], *promises(rival.store(module))]


def has_future(rival: Situation, future: Future | None) -> bool:
    """R2: the rival goes on, along a future that cannot be enlarged. To be a `Future` is the second half."""
    return future is not None and goes_on(rival, future)


def goes_on(rival: Situation, future: Future) -> bool:
    """Just after t the rival satisfies a candidate set, with the `[]` consequents that it has fired."""
    return rival.program.hierarchy.is_candidate(future.adopted) and all(
        satisfied(future.continuation, lasting(rival, module), partial(rival.copies.body, module))
        for module in sorted(future.adopted)
    )


def enlarges(
    other: Germ,
    satisfies: Iterable[ModuleSet],
    adopted: ModuleSet,
    active: Iterable[Comparison],
    held_limits: Mapping[Component, Real],
) -> bool:
    """Whether another continuation, which `satisfies` some candidate sets, does better than a future.

    It does if it satisfies a larger set than the future has `adopted`, together with the comparisons that
    are `active` in the future, from the same right limits of the components that they hold. Coq's
    `can_be_enlarged` says that such a continuation exists.
    """
    return (
        any(adopted < larger for larger in satisfies)
        and all(map(other.holds, active))
        and all(other.starts_from(component, limit) for component, limit in held_limits.items())
    )
