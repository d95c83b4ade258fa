"""A JavaScript module or browser script, called by manifest."""
