"""What oilcert writes for others to build on: starters for adapters, vectors and schemas."""
