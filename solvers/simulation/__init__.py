"""The server, its rules, and runs of an algorithm under them."""
