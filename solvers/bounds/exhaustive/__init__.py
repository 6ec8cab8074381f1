"""The exact worst case of any algorithm on few requests. docs/prove.md has the argument."""
