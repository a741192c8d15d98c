"""Mutation testing of the code that a `solution` rests on. See docs/mutation.md."""
