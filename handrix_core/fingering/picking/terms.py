"""What the picking hand pays for."""

from handrix_core.fingering.result import Term

THUMB = Term(
    "thumb",
    "Thumb and bass",
    "The thumb plays the bass, and the fingers play what lies above it.",
    "mix up the work of the thumb and the fingers",
)
OWN_STRING = Term(
    "own-string",
    "A string each",
    "In a chord or an arpeggio, i, m and a take one string each, from low to high.",
    "take a finger away from its own string",
)
ALTERNATION = Term(
    "alternation",
    "Alternation",
    "Fingers take turns, so that none plays two quick notes running.",
    "use one finger twice running",
)
CROSSING = Term(
    "crossing",
    "String crossing",
    "A change of string is taken by the finger that already lies on that side.",
    "cross to the next string with the far finger",
)
EFFORT = Term(
    "picking-effort",
    "Weaker finger",
    "A melody is played by the strongest fingers, i and m.",
    "use a weaker finger",
)
STRUM = Term(
    "strum",
    "Strum or pluck",
    "Full chords in a row are strummed; in a lone one the thumb sweeps the lowest strings.",
    "sound the chord in a way that does not suit those around it",
)
BEAT = Term(
    "beat",
    "Down on the beat",
    "The hand goes down on the beat and up off it, and keeps swinging through rests and ties.",
    "go against the swing of the hand",
)
SAME_STROKE = Term(
    "same-stroke",
    "Down and up",
    "Quick notes are picked down and up in turn.",
    "need two quick strokes the same way",
)
SWEEP = Term(
    "sweep",
    "Sweep",
    "A quick run of one note to a string is swept in a single stroke.",
    "break up a sweep",
)
TAP = Term("tap", "Tap", "A finger of the picking hand taps this note on the neck.", "be awkward to tap with")

TERMS = (THUMB, OWN_STRING, ALTERNATION, CROSSING, EFFORT, STRUM, BEAT, SAME_STROKE, SWEEP, TAP)
