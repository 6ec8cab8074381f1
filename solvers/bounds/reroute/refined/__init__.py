"""This project's bound on Reroute(β). docs/refined-bound.md has the argument, and studies/proof the proof."""
