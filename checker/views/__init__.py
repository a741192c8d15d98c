"""Answers as terminal text, JSON and HTML."""
