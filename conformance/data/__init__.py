"""What the stages hand on: a calculator's description, its answers, the record of a run, and the results."""
