"""A lemma and its proof, for the terminal, for TeX and for a notebook."""
