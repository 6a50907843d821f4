"""Natural harmonics. A note holds the pitch that sounds, and the fret that is touched."""

from handrix_core.music.guitar import Guitar

NODES = {12: 12, 7: 19, 19: 19, 5: 24, 24: 24, 4: 28, 9: 28, 16: 28, 3: 31}
"""Semitones above the open string, by the fret touched."""


def harmonic_pitch(guitar: Guitar, string: int, fret: int) -> int:
    """At a fret that is no node of the open string, the pitch of that fret."""
    return guitar.pitch(string, NODES.get(fret, fret))
