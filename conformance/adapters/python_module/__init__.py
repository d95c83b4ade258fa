"""A Python module with names of its own, called by manifest."""
