"""Jumps to the worst instance on which an algorithm still decides the same."""
