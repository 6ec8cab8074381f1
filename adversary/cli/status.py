"""The exit statuses."""

DONE = 0
FALSE_CLAIM = 1  # a file's claim, a certificate or an upper bound did not hold
BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
