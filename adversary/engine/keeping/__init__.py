"""What is kept: storages, studies, and what their trials add up to."""
