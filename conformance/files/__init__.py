"""Reading and writing users' files: the one place that knows how people save them."""
