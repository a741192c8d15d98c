"""One module or package for each question. Each verdict trusts the one that gives it. In reading order:

check          Is a candidate a solution? `batch` asks that of a folder
limits         How far a program is run
simulate       What are its runs? `report` puts them before the checker
crosscheck     Do the simulator and the checker agree? `recorded` compares a recorded run with ours
coq            The export of a proof

coverage       No solution leaves these steps
reachability   The checked tree of steps, on which the rest build
evidence       Solutions to show as witnesses
equivalence    `unique` and `equiv`
ltl            Temporal properties
automaton      Runs folded into a hybrid automaton
"""
