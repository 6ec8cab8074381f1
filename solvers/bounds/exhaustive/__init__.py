"""The exact worst case of any algorithm on few requests. docs/methods/proofs.md has the argument."""
