"""One run, from its settings to its evidence. Every front end carries out a job through this package."""
