"""The compiled part of the search. Python calls `anneal`, `layers` and `network`, and lays out `state`."""
