"""The command line. It passes verdicts on, and itself gives only `undecided` and `bad-input`.

Read `main`, then `frame`, which all commands share, then any command: each is a thin module of its name.
`solutions` has what `unique` and `equiv` share, and `streams` guards the standard streams.
"""
