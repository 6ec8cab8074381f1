"""Runs a search: the workers, the loop that feeds them, and when it stops."""
