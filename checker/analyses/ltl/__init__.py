"""LTL over all runs, for all time. docs/temporal.md has the argument."""
