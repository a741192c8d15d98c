"""Decides clause s2-2."""
