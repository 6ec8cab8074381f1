"""MAP-Elites with simulated annealing, compiled on floats."""
