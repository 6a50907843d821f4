"""The named costs of a guitar fingering."""

from handrix_core.fingering.repeats import CONSISTENCY
from handrix_core.fingering.result import Term

EFFORT = Term(
    "effort",
    "Finger effort",
    "Pressing a string takes some effort, more for a finger that you find hard.",
    "take more effort",
)
REACH = Term(
    "reach",
    "Reach",
    "Each finger rests over its own fret, and has to reach for any other.",
    "have to reach away from its own fret",
)
STRENGTH = Term(
    "strength",
    "Strength",
    "Thick strings are hard for a short or weak finger.",
    "suit this string less well",
)
STRETCH = Term(
    "stretch",
    "Stretch",
    "The fingers are further apart than is comfortable for your hand.",
    "stretch the hand further",
)
SHAPE = Term(
    "shape",
    "Hand shape",
    "Fingers that are down together are cramped, or lie against the natural slant of the hand.",
    "make a more awkward shape",
)
BARRE = Term(
    "barre",
    "Barre",
    "One finger has to press several strings.",
    "need a harder barre",
)
SHIFT = Term(
    "shift",
    "Shift",
    "The whole hand moves along the neck.",
    "move the hand further along the neck",
)
TRAVEL = Term(
    "travel",
    "Finger travel",
    "A finger lifts, crosses the strings or passes another, where it could have stayed or slid.",
    "make the fingers travel more",
)
HURRY = Term(
    "hurry",
    "Hurry",
    "There is little time for the hand or a finger to get there.",
    "leave too little time for the move",
)
SUSTAIN = Term(
    "sustain",
    "Notes cut short",
    "A note stops before its written end, because its finger or its string is needed.",
    "cut a ringing note short",
)
PLACE = Term(
    "place",
    "Place on the neck",
    "Notes high on the neck, above all on thick strings, are harder to find and to sound well.",
    "put the notes in a less handy place on the neck",
)
TECHNIQUE = Term(
    "technique",
    "Slurs and bends",
    "A slur takes two fingers on one string, a slide keeps one finger, and a bend needs a strong one.",
    "suit the slur, slide or bend less well",
)
NEARBY = Term(
    "nearby",
    "Notes nearby",
    "Among the notes just before and after, players tend to take another finger or string.",
    "go against what players tend to do",
    is_difficulty=False,
)
CHORD = Term(
    "chord",
    "Chord shape",
    "A chord, strummed or broken, is not held in its usual shape.",
    "break up the chord's usual shape",
)
BOX = Term(
    "box",
    "Finger to a fret",
    "A scale or a simple tune leaves the rule of one finger to a fret.",
    "break the rule of one finger to a fret",
)

TERMS = (
    EFFORT,
    REACH,
    STRENGTH,
    STRETCH,
    SHAPE,
    BARRE,
    SHIFT,
    TRAVEL,
    HURRY,
    SUSTAIN,
    PLACE,
    TECHNIQUE,
    NEARBY,
    CHORD,
    BOX,
    CONSISTENCY,
)
