"""Certified, arbitrary-precision two-loop self-energy integrals."""
