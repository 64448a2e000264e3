"""Exact equations, written by `python -m derivations` and never edited."""
