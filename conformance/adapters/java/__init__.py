"""A jar or a folder of classes, called by manifest."""
