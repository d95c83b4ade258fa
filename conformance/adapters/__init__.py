"""Ways to reach a calculator: a folder with a `kind.py` for each built-in kind, and what they share."""
