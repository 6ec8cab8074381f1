"""This project's bound on Reroute(β) and its machine proof. docs/refined-bound.md has the argument."""
