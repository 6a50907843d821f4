"""The geometry of an 88-key keyboard, in millimetres.

x runs toward the treble from the centre of middle C, y away from the player from the front edge of the
white keys, and z rises from their tops at rest. The pitch of the white keys is the standard one; the
other sizes are typical of a grand piano, and are estimates.
"""

import numpy as np

from handrix_core.arrays import Bools, Floats

LOWEST_KEY = 21
HIGHEST_KEY = 108
KEY_COUNT = HIGHEST_KEY - LOWEST_KEY + 1
WHITE_PITCH = 23.5
WHITE_WIDTH = 22.5
WHITE_LENGTH = 150.0
BLACK_WIDTH = 11.5
BLACK_FRONT = 52.0
BLACK_HEIGHT = 12.0
KEY_TRAVEL = 10.0

# In white keys from C. Black keys sit off the cracks, spread away from the middle of their group.
_OCTAVE = np.array([0, 0.41, 1, 1.59, 2, 3, 3.36, 4, 4.5, 5, 5.64, 6])
_PITCHES = np.arange(128)

IS_BLACK: Bools = np.isin(_PITCHES % 12, (1, 3, 6, 8, 10))
"""By MIDI pitch."""
KEY_X: Floats = (_OCTAVE[_PITCHES % 12] + 7 * (_PITCHES // 12 - 5)) * WHITE_PITCH
"""The centre of each key, by MIDI pitch."""
