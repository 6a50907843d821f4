"""The names and shapes of what a clip carries beside its joint angles. Each is optional."""

from enum import IntEnum

KEY_DEPTH = "key_depth"
"""(frames, 88): how far each piano key is down, 0 to 1."""
STRING_BEND = "string_bend"
"""(frames, strings): millimetres along y by which each string is pushed where it is pressed."""
PICK = "pick"
"""(frames,): 1 while the right hand holds a pick. A piece for the fingers has no such signal."""
BROWS = "brows"
"""(frames,): a signer's brows, from -1, furrowed, to 1, raised."""


class FingerState(IntEnum):
    """The states of a pianist's finger, after Kim."""

    IDLE = 0
    PREFLY = 1
    PUSH = 2
    SOUND = 3
    PULL = 4
    POSTFLY = 5


def finger_states(side: str) -> str:
    """(frames, 5): each digit's `FingerState`, thumb first."""
    return f"{side}_state"


def sympathetic_part(side: str) -> str:
    """(frames, 4): degrees of flexion that the posture model added to each finger, index first."""
    return f"{side}_sympathy"


def unreached(side: str) -> str:
    """(frames, 5): 1 while a digit should be on a note that it cannot reach, thumb first."""
    return f"{side}_unreached"
