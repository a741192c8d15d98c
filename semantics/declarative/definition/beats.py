"""When a rival beats the candidate."""

from __future__ import annotations

from collections.abc import Iterable

from semantics.declarative.definition.satisfaction import with_lower
from semantics.syntax.ast import Component, Formula


def held_by(comparisons: Iterable[Formula]) -> frozenset[Component]:
    return with_lower({c.primitive for comparison in comparisons for c in comparison.mentioned if c.order})
