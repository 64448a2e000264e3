"""The stored reference values, and the code that makes them: `python -m reference_values`."""
