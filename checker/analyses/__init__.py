"""Checking, crosschecking, uniqueness, equivalence, automata and LTL."""
