"""Reads offset tables as people type them, and accounts for every cell."""
