"""All solutions of a program: what `unique` and `equiv` share. docs/equivalence.md has the argument."""
