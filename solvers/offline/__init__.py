"""The offline optimum: the cheapest schedule of a server that knows all requests from the start."""
