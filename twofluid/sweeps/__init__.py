"""Grids of cases of any command, shared among MPI ranks."""
