"""Exact best-parse search, compiled by Numba. Imported only when a job needs it."""
