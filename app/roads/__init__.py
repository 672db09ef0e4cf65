"""Road times and distances from a routing engine."""
