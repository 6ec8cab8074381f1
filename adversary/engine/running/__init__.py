"""Running tasks: the pool, and the loop that feeds it until a limit is reached."""
