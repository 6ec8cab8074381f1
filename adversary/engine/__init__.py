"""What happens inside a trial, and how the next one is chosen."""
