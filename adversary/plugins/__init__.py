"""Loads users' algorithms, and finds the algorithm that a name stands for."""
