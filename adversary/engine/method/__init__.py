"""The method: from a task to a result, with no Optuna and no processes."""
