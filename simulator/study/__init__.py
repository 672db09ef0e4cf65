"""Days x policies x option values, run in parallel, kept in a journal, and summed up in tables."""
