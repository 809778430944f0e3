"""The rotating background star."""
