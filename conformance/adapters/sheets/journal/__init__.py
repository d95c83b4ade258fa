"""A log as people keep it: its tables are surveyed, their columns wired by their headings, and the rest is listed."""
