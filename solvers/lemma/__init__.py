"""From an instance to a family in ε, and the proof of its limit. docs/methods/proofs.md has the argument."""
