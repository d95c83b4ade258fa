"""What a vendor's CI stands on: settings, the smoke test, baselines, and the comparison of two runs."""
