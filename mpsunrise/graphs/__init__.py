"""The physics: the integrals, their equations, their starts and their conventions."""
