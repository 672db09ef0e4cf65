"""Ways to find routes, and the one check that all of them must pass."""
