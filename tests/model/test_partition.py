"""Which parts of a program are searched for rivals apart."""

from semantics.model.load import parse_program
from semantics.model.partition import independent_parts


def parts_of(text):
    return {part.names for part in independent_parts(parse_program(text))}


def test_variables_that_nothing_ties_are_apart():
    parts = parts_of(r"ONCE(x) <=> \k.(k = 1 & x = k). ONCE(a), [](b = 0).")
    assert None not in parts
    assert frozenset({"b"}) in parts


def test_a_recursion_keeps_the_program_whole():
    """What its later unfoldings tie together cannot be read off the text."""
    assert parts_of(r"AGAIN(x) <=> \k.(k = 1 & [](x- = 1 => AGAIN(k))). AGAIN(a), [](b = 0).") == {None}
