"""Chord sheets: chord names over the words, among them as in ChordPro, or between bar lines."""
