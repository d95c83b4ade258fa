"""A module for each screen, each with a `blueprint`."""
