"""Finds the certificates that `theories/Checking/` replays. Nothing here is trusted.

To tell without Coq which goals will go through, each module computes what its namesake in the library
does. Where the two differ a proof fails to compile: no wrong theorem can come of it.
"""
