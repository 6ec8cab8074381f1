"""A run told in words."""
