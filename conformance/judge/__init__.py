"""From a record of answers to results. Nothing here calls a calculator."""
