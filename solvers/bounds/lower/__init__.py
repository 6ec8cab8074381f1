"""The lower bound for every deterministic algorithm: a chain of requests, and its exact check."""
