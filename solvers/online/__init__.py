"""The simulator and the online algorithms."""
