"""Follows a student's playing, from a MIDI keyboard or from sound."""
