"""LTL in dense time, as an automaton over words in which points and open intervals alternate.

Where no comparison changes on an interval, no formula does, so a run is such a word. Only `U` tells the
two kinds of letter apart: to reach its goal within an interval, its left side has to hold there too.
A state of the automaton is the set of formulas that the next letter owes.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from checker.analyses.ltl.formulas import Eventually, Until
from semantics.errors import Undecided
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Formula

Vertex = TypeVar("Vertex", bound=Hashable)
_MAX_MOVES = 2000
"""Moves from one state over one letter. They can be exponentially many in the size of the formula, and
`_least` compares each pair. Beyond it the case is undecided."""


class Letter(NamedTuple):
    """A point or an open interval, with the comparisons that are true there."""

    point: bool
    true: frozenset[Comparison]


Word = Sequence[frozenset[Letter]]
"""At each place, the letters that may stand there."""
Claim = tuple[Formula, bool]
"""That a formula has this truth value."""
Owed = frozenset[Claim]
"""A state of the automaton: the claims that have to hold from the next letter on."""


class _Move(NamedTuple):
    owed: Owed = frozenset()
    put_off: Owed = frozenset()
    """The claims that wait for a goal, and have not met it here. None may be put off for ever."""


_DONE = frozenset([_Move()])
_Moves = frozenset[_Move]


class Tableau:
    """Accepts the words on which a formula has the truth value given."""

    def __init__(self, formula: Formula, value: bool) -> None:
        self.start: frozenset[Owed] = frozenset([frozenset([(formula, value)])])
        self._moves = cache(self._moves_of)

    def after(self, states: Iterable[Owed], word: Word) -> frozenset[Owed]:
        """The states after reading a word from these. Empty if no word that starts like this is accepted."""
        return frozenset(move.owed for owed in states for move in self._through(owed, word))

    def accepts(
        self,
        states: Iterable[Owed],
        entries: Sequence[Vertex],
        word: Callable[[Vertex], Word],
        successors: Callable[[Vertex], Iterable[Vertex]],
        patient: bool = False,
        transient: Callable[[tuple[Vertex, ...]], Container[Vertex]] = lambda _: (),
    ) -> bool:
        """Whether it accepts some infinite path through a graph, from one of these states and entries.

        If `patient`, goals may be put off for ever: then only a finite prefix can make it reject a path.
        Paths do not count that stay within a set of vertices and keep passing a `transient` one of them.
        """
        import networkx

        pending = [(vertex, owed) for vertex in entries for owed in states]
        product = networkx.MultiDiGraph()
        product.add_nodes_from(pending)
        for vertex, owed in pending:
            for move in self._through(owed, word(vertex)):
                for successor in successors(vertex):
                    if (successor, move.owed) not in product:
                        pending.append((successor, move.owed))
                    product.add_edge((vertex, owed), (successor, move.owed), put_off=move.put_off)
        # Vertices hash by their addresses, so sets of them are put in the order in which they were found.
        place = {node: number for number, node in enumerate(product)}

        def components_of(graph: networkx.MultiDiGraph) -> list[list[tuple[Vertex, Owed]]]:
            found = (sorted(c, key=place.__getitem__) for c in networkx.strongly_connected_components(graph))
            return sorted(found, key=lambda component: place[component[0]])

        components = components_of(product)
        for component in components:
            inside = set(component)
            put_off = [p for _, to, p in product.out_edges(component, data="put_off") if to in inside]
            if put_off and (patient or not frozenset.intersection(*put_off)):
                passing = transient(tuple(dict.fromkeys(vertex for vertex, _ in component)))
                lasting = [node for node in component if node[0] not in passing]
                if len(lasting) == len(component):
                    return True
                components += components_of(product.subgraph(lasting))
        return False

    def _through(self, owed: Owed, word: Word) -> _Moves:
        """The moves from a state over a word. A claim counts as put off only if it is at every letter."""
        moves = [_Move(owed)]
        for index, letters in enumerate(word):
            moves = [
                _Move(move.owed, move.put_off & before.put_off if index else move.put_off)
                for before in _least(moves)
                for letter in letters
                for move in _all(self._moves(claim, letter) for claim in before.owed)
            ]
        return _least(moves)

    def _moves_of(self, claim: Claim, letter: Letter) -> _Moves:
        """The moves by which a claim can hold at a letter: the expansion laws of LTL."""
        formula, value = claim
        match formula:
            case Comparison():
                return _DONE if (formula in letter.true) == value else frozenset()
            case ast.Truth():
                return _DONE if formula.value == value else frozenset()
            case ast.Not():
                return self._moves((formula.operand, not value), letter)
            case ast.And() | ast.Or():
                join = _all if isinstance(formula, ast.And) == value else _any
                return join(self._moves((part, value), letter) for part in formula.parts)
            case ast.Always() | Eventually():
                now = self._moves((formula.body, value), letter)
                if isinstance(formula, ast.Always) == value:
                    return _all([now, _next(claim)])
                return _any([now, _next(claim, put_off=True)])
        assert isinstance(formula, Until)
        meanwhile, goal = (self._moves((part, value), letter) for part in (formula.meanwhile, formula.goal))
        onward = [meanwhile, _next(claim, put_off=value)]
        if letter.point:
            onward.append(_next((formula.meanwhile, value)))
        return _any([goal, _all(onward)]) if value else _all([goal, _any(onward)])


def _next(claim: Claim, put_off: bool = False) -> _Moves:
    return frozenset([_Move(frozenset([claim]), frozenset([claim] if put_off else []))])


def _any(options: Iterable[_Moves]) -> _Moves:
    return _least(move for moves in options for move in moves)


def _all(parts: Iterable[_Moves]) -> _Moves:
    moves = _DONE
    for part in parts:
        moves = _least(_Move(a.owed | b.owed, a.put_off | b.put_off) for a in moves for b in part)
    return moves


def _least(moves: Iterable[_Move]) -> _Moves:
    """The moves that no other beats by owing no more and putting off no more. May raise `Undecided`."""
    distinct = set(moves)
    if len(distinct) > _MAX_MOVES:
        raise Undecided("the automaton of this formula is too large")
    return frozenset(
        a
        for a in distinct
        if not any(b is not a and b.owed <= a.owed and b.put_off <= a.put_off for b in distinct)
    )
