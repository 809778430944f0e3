"""The bulk models, in which each fluid turns as a solid body."""
