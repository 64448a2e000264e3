"""Comparing, hunting and tabulating, and the value files that they use."""
