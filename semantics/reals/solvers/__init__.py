"""Solvers of constraints and differential equations."""
