"""Stops, vans and their times, and the two ways to find routes for them: the search and exact methods."""
