"""The named costs of piano fingering."""

from handrix_core.fingering.repeats import CONSISTENCY
from handrix_core.fingering.result import Term

STRETCH = Term(
    "stretch",
    "Stretch",
    "Two fingers are spread wider than they like, for this size of hand.",
    "stretch the hand further",
)
SPACING = Term(
    "spacing",
    "Spacing",
    "The fingers do not match the gap between the keys: one is skipped or squeezed in.",
    "fit the gap between the keys less well",
)
SHIFT = Term(
    "shift",
    "Position change",
    "The hand moves along the keys, which costs more when there is little time.",
    "move the hand further or more often",
)
CROSSING = Term(
    "crossing",
    "Crossing",
    "The thumb passes under, or one finger crosses over another.",
    "need a more awkward crossing",
)
BLACK_KEYS = Term(
    "black_keys",
    "Black keys",
    "A short finger plays a black key, or a long one is squeezed in beside it.",
    "lie less well on the black and white keys",
)
LEGATO = Term(
    "legato",
    "Legato",
    "One finger hops between notes that should be joined, or a held note is let go early.",
    "break the legato or cut a held note short",
)
REPEATS = Term(
    "repeats",
    "Repeats",
    "A repeated note or figure changes fingers needlessly, or is too fast for one finger.",
    "suit the repeated note or figure less well",
)
CHORD_SHAPE = Term(
    "chord_shape",
    "Chord shape",
    "The chord is taken with fingers that do not fall naturally on it.",
    "give the chord a less natural shape",
)
PREPARATION = Term(
    "preparation",
    "Preparation",
    "The finger leaves too few others for where the phrase comes from and goes.",
    "leave the hand less ready for the notes around it",
)
FLOW = Term(
    "flow",
    "Finger order",
    "Three fingers follow in an order that is hard to play evenly.",
    "make a less even run of fingers",
)
EFFORT = Term(
    "effort",
    "Weak finger",
    "The note falls to a finger that is weak, or ill suited to its length or accent.",
    "put the note on a weaker finger",
)

POSITION = Term(
    "position",
    "Hand position",
    "The notes lie under the five fingers, and a finger leaves its own key.",
    "leave the five-finger position",
)
PATTERN = Term(
    "pattern",
    "Standard fingering",
    "A scale, arpeggio, chord or trill is not given the fingers that method books teach.",
    "depart from the standard fingering",
)
EDITIONS = Term(
    "editions",
    "Editors' choice",
    "Editors tend to write another finger in places like this.",
    "go against what editors tend to write",
    is_difficulty=False,
)
JOIN = Term(
    "join",
    "Repeat join",
    "The fingers before and after a repeat or a jump do not follow on from each other.",
    "join the repeat or jump less well",
)

TERMS = (
    STRETCH,
    SPACING,
    SHIFT,
    CROSSING,
    BLACK_KEYS,
    LEGATO,
    REPEATS,
    CHORD_SHAPE,
    PREPARATION,
    FLOW,
    EFFORT,
    POSITION,
    PATTERN,
    EDITIONS,
    CONSISTENCY,
    JOIN,
)
