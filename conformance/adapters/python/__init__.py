"""A Python file, module or object."""
