"""How hard each dynamic mark has the notes played."""

LEVELS = {"pppp": 10, "ppp": 16, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 126}
LEVELS |= {"ffff": 127, "fp": 49, "sfp": 49, "sfpp": 33}
"""The velocity from the mark on."""
ACCENTS = {"sf": 112, "sfz": 112, "sffz": 126, "fz": 112, "rf": 104, "rfz": 104, "fp": 96, "sfp": 112}
"""The velocity of the notes at the mark."""
