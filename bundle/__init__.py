"""Builds the portable bundle for Windows: `python bootstrap.py bundle`."""

Files = dict[str, bytes]
"""Contents by path, with forward slashes. The bundle never lies on the builder's disk, so no system can alter it."""


class BuildError(Exception):
    """The message says what is wrong and what to do."""
