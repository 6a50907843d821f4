"""Voices every chord name of chords-db, and asks the solver whether an average hand can finger the shape.

python -m benchmarks.chord_voicings
"""

import json

from handrix_core.fingering.guitar.shapes import shape_score
from handrix_core.fingering.settings import Level, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.chord_names import parse_chord
from handrix_core.music.guitar import Guitar
from handrix_core.teaching.accompaniment.guitar_voicings import ranked_shapes
from training.data import DATA


def main() -> None:
    names = {entry["name"] for entry in json.loads((DATA / "chords" / "chords.json").read_text())}
    chords = [chord for name in sorted(names) if (chord := parse_chord(name.replace(" ", "")))]
    print(f"{len(chords)} of {len(names)} names are read")
    for level in Level:
        unfingered = []
        for chord in chords:
            score = shape_score(ranked_shapes(chord, Guitar(), level)[0][1])
            if any(at.finger is None for at in find_fingering(score, Settings(level=level)).placements):
                unfingered.append(str(chord))
        print(
            f"{level}: {len(chords) - len(unfingered)} can be fingered; not {' '.join(unfingered) or 'none'}"
        )


if __name__ == "__main__":
    main()
