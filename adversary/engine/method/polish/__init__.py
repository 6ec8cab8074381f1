"""Sequential linear programming inside the region where an algorithm decides the same."""
