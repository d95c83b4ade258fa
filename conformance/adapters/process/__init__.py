"""Child processes, for every kind of calculator whose code may crash or hang."""
