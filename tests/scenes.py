"""Small scenes with known poses, for the tests of drawing and of export."""

from fractions import Fraction

import numpy as np

from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import turn
from handrix_core.fingering.result import Placement
from handrix_core.motion.clip import Clip, Track
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note
from handrix_core.playing.contacts import PlayedNote, with_contacts
from handrix_core.playing.scene import Scene
from handrix_core.side import FINGERS, Side


def curled(mcp, pip, dip):
    angles = {"mcp": mcp, "pip": pip, "dip": dip}
    return {f"{finger}_{joint}": angle for finger in FINGERS for joint, angle in angles.items()}


def held(side=Side.RIGHT, place=(0.0, 0.0, 0.0), frames=1, length=185.0, **angles):
    hand = hand_skeleton(side, length)
    parts = (np.array(place, dtype=float), np.eye(3), hand.pose(**angles))
    return Track(hand, *(np.repeat(part[None], frames, axis=0) for part in parts))


def waving(side, frames=12, length=185.0):
    """Every hinge sweeps its range, while the forearm travels and turns through more than half a circle."""
    hand, share = hand_skeleton(side, length), np.linspace(0.0, 1.0, frames)[:, None]
    rotations = turn((0.0, 0.6, 0.8), 250.0 * share[:, 0] + 10.0)
    return Track(
        hand, share * (90.0, -40.0, 25.0) + 5.0, rotations, hand.low + share * (hand.high - hand.low)
    )


def bare_hand(side=Side.RIGHT, **angles):
    return Scene(Clip(60.0, {side.value: held(side, **angles)}, up_axis=1))


def played_note(pitch, finger, string=None, fret=None, hand=Side.LEFT, start=0.0, end=0.2):
    note = Note(f"n{pitch}", Fraction(0), Fraction(1), pitch, hand)
    played = PlayedNote(note, Placement(finger, string, fret), start, end)
    return with_contacts(played, Instrument.GUITAR if string else Instrument.PIANO)


def guitar_scene(*played_notes, guitar=None, **signals):
    """The hand hovers off the edge of the neck for half a second."""
    clip = Clip(60.0, {"left": held(Side.LEFT, (110.0, 45.0, 20.0), 30)}, signals)
    return Scene(clip, guitar=guitar or Guitar(), played_notes=played_notes)


def piano_scene(*played_notes, **signals):
    clip = Clip(60.0, {"right": held(Side.RIGHT, (60.0, -170.0, 40.0), 30)}, signals)
    return Scene(clip, piano=True, played_notes=played_notes)


def signer_scene():
    from handrix_core.formats.sign_document import library_sign
    from handrix_core.signing.animate import animate

    return Scene(animate(library_sign("MOTHER"), fps=5.0).clip)
