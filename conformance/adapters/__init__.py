"""Ways to reach a calculator. Each is a plugin in the entry-point group `oilcert.adapters`."""
