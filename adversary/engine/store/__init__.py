"""Studies in an Optuna storage: where they are, how they are read, and how trials are written."""
