"""One module for each command: its docstring is its help, and it has `add_arguments` and `run`.

A module imports the heavy libraries inside `run`, so that `--help` answers at once.
"""
