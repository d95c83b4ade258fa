"""Answers that were obtained elsewhere: a filled sheet, or a laboratory's log."""
