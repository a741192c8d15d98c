"""Answers as terminal text, JSON and files. They word the verdicts of the analyses, and decide none.

Read `values`, `regions` and `errors` first: the others share them. Then each analysis has a module of its
name; `solutions` and `theorems` serve `unique` and `equiv`, `dodges` serves those and `ltl`, and
`spaceex` serves `automaton`. `report` makes HTML from all of these.
"""
