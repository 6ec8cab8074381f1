"""Runs code on all points of a set at once, by following every outcome of each comparison. See cases.py."""
