"""The compiled part of the search. Python calls only `anneal` and `network`, and lays out `state`."""
