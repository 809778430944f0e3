"""Grids of glitches, shared among MPI ranks."""
