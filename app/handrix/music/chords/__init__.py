"""Entering a song's chords, and choosing how they are played."""
