"""Checks of oilcert itself: the installation, and its power against a catalogue of calculators."""
