"""A program's hybrid automaton, from its graph of steps."""
