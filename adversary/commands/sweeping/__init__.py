"""Searches Reroute at many values of β, and sets what is found beside the bounds."""
