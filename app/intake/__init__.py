"""From bodies and files to validated models."""
