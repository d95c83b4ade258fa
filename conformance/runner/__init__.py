"""Put the plan to a calculator, follow up on its answers, and keep the record."""
