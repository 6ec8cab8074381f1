"""What a checker raises."""


class ProofError(Exception):
    """A certificate does not prove its bound. The message names the step that fails, and where."""
