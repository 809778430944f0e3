"""Stars that turn slowly enough to stay in balance."""
