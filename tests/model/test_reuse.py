"""A question gets its own copies of what an earlier one made."""

from semantics.memo import new_question
from semantics.model.reuse import reused
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import POSITIVE, Real, Region, symbol
from tests.declarative.support import real


def test_copies_share_with_each_other_and_not_with_the_originals():
    p = symbol("p")
    given = Region().extended(p, Real.of(0), Real.of(1))
    joint, piece = Joint(Real.of(0), {}), Piece(p, {}, given=given)
    first, second = reused(tuple(Trajectory((joint,), (piece,), given) for _ in range(2)))
    assert first.pieces[0] is second.pieces[0] is not piece
    assert first.given is second.given is first.pieces[0].given is not given
    assert first.given.cells[0] is not given.cells[0]
    assert first.pieces[0].end is p and first.given.possible(p) == POSITIVE


def test_a_root_keeps_its_name_only_where_it_is_an_input():
    new_question()
    root = real("root(t - cos(t), 0, 1)")
    new_question()
    assert real("root(t - cos(t), 1/2, 3/4)") != root
    new_question()
    reused((Trajectory((Joint(root, {}),), ()),))
    assert real("root(t - cos(t), 1/2, 3/4)") == root
