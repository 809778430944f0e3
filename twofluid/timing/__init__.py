"""Pulse arrival times, and the models that are fitted to them."""
