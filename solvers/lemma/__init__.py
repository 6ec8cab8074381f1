"""From an instance to a family in ε, and the proof of its limit. docs/lemma.md has the argument."""
