"""Attacks many settings of an algorithm's parameters, each with the instances found for the others."""
