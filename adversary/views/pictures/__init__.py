"""Space-time diagrams of a run, for matplotlib and TikZ."""
