"""A .NET assembly, called by manifest."""
