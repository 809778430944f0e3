"""Small tools that everything shares."""
