"""The best single trip, proven where affordable: by a subset table, CP-SAT or an integer program."""
