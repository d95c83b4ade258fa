# Install the adapter first: python -m pip install --no-deps examples/plugin
adapter: sqlite
name: Example query
standards: [gost-8.602]
operations:
  density_at: density_at.sql
