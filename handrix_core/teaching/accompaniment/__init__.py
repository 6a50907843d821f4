"""Turns chord names into notes: a voicing for each name, played in a pattern."""
