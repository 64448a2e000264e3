"""Measurements of speed, memory and agreement. Each module is a command: python -m benchmarks.NAME."""
