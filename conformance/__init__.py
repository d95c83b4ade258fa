"""Check a crude-oil density calculator against the standards."""
