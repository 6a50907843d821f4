"""Small ASCII tabs, and short ways to look at what they read as."""

from pathlib import Path

from handrix_core.formats.ascii_tab import read_tab
from handrix_core.formats.reading import Choice, Corrections

CASES = Path(__file__).parent / "cases"
BODIES = ("--0-------", "----1-----", "----------", "----------", "------12--", "--3-------")
NOTES = [(6, 3), (1, 0), (2, 1), (5, 12)]


def staff(labels="e B G D A E", form="{}|{}|", bodies=BODIES):
    names = labels.split() or [""] * len(bodies)
    return "".join(form.format(name, body) + "\n" for name, body in zip(names, bodies, strict=True))


def on_g(*lines, above="", below=""):
    """A staff for each line, with that line as its third string."""
    staves = []
    for line in lines:
        empty = "".join(sign if sign == "|" else "-" for sign in line)
        staves.append(above + staff(form="{}|{}", bodies=[empty, empty, line, empty, empty, empty]) + below)
    return "\n".join(staves)


def read(text):
    return read_tab(text.encode()).score


def reading_of(text, **corrections):
    return read_tab(text.encode(), Choice(corrections=Corrections(**corrections)))


def case(name):
    return (CASES / name).read_text()


def frets(text):
    return [(note.string, note.fret) for note in read(text).notes]


def summary(text):
    return " ".join("+".join([str(note.fret), *sorted(note.techniques)]) for note in read(text).notes)
