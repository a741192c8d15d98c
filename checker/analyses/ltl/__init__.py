"""LTL over all runs, for all time. docs/temporal.md has the argument, and a verdict trusts every file.

In the order to read them:

- `formulas`: their syntax.
- `tableau`: a formula as an automaton over words of points and intervals.
- `words`: a step as such a word.
- `search`: the product of that automaton with the graph of steps, and the verdict.
- `ranking`: cycles of the graph that no run stays in.
- `counterexamples`: a failing path as a run that the checker accepts.
- `strays`: solutions outside the graph, which may fail where none of its paths does.
"""
