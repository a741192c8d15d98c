"""`unique` and `equiv`. docs/equivalence.md has the argument."""
