from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from semantics.model.hierarchy import Hierarchy, Priority

SIZE = 5
SUBSETS = [frozenset(s) for n in range(SIZE + 1) for s in combinations(range(SIZE), n)]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.sets(st.sampled_from(list(combinations(range(SIZE), 2)))), st.sampled_from(SUBSETS))
def test_priorities_agree_with_the_family_that_they_stand_for(edges, excluded):
    hierarchy = Hierarchy(SIZE, tuple(Priority(frozenset([a]), frozenset([b])) for a, b in edges))
    required = set(range(SIZE)) - {a for a, _ in edges}
    family = tuple(s for s in SUBSETS if required <= s and all(b in s for a, b in edges if a in s))
    assert tuple(filter(hierarchy.is_candidate, SUBSETS)) == family
    assert hierarchy.largest_without(excluded) == Hierarchy(SIZE, family=family).largest_without(excluded)
