"""Gravitational waves from multipole moments."""
