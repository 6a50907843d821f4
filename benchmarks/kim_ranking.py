"""Where the written fingerings of Kim's Table 2 rank, and how often the method agrees with editors.

python -m benchmarks.kim_ranking
"""

import time
from fractions import Fraction
from itertools import product

from handrix_core.fingering.settings import Settings
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.playing.piano.kim import finger_by_posture
from handrix_core.playing.piano.kim.search import hand_moves, step_cost
from handrix_core.progress import no_progress
from handrix_core.side import Side
from training.data import data_folder

# The double notes, their length in quarters at 120, and Cortot's fingerings in the paper's order of cost.
TABLE_2 = {
    "A, sixths": (
        ((53, 61), (54, 62), (55, 63), (56, 64)),
        Fraction(1, 3),
        ("14 25 14 25", "14 25 13 24", "25 14 25 14", "13 14 13 14"),
    ),
    "B, thirds": (
        ((60, 63), (61, 64), (62, 65), (63, 66)),
        Fraction(1, 4),
        ("13 24 15 23", "13 24 15 24", "13 24 13 24", "24 35 14 23"),
    ),
}
PIECES = (
    "beringer-scale-c-major",
    "beringer-scale-eflat-major",
    "beringer-arpeggio-g-major",
    "hanon-15",
    "czerny-op-821-no-008",
    "czerny-op840-2",
    "clementi-op42-l06-corelli",
    "clementi-op42-l21-pleyel",
    "chopin-w10-h-moll-cfi",
    "beethoven-pathetique-2",
)


def ranking(chords: tuple[tuple[int, ...], ...], length: Fraction) -> list[tuple[float, str]]:
    """Every fingering of these chords for the right hand, the cheapest first."""
    notes = [
        Note(f"{place}-{pitch}", place * length, length, pitch, Side.RIGHT)
        for place, chord in enumerate(chords)
        for pitch in chord
    ]
    _, moves = hand_moves(Score(Instrument.PIANO, tuple(notes)), Settings(), Side.RIGHT)
    steps = moves.steps(range(len(chords)), no_progress)
    ranked = []
    for path in product(*(range(len(step.choices)) for step in steps)):
        taken = [step.moves[was][now] for step, was, now in zip(steps, (0, *path), path, strict=False)]
        fingers = (
            "".join(str(f + 1) for f in step.choices[now].values())
            for step, now in zip(steps, path, strict=True)
        )
        ranked.append((sum(map(step_cost, steps, (None, *taken), taken)), " ".join(fingers)))
    return sorted(ranked)


def main() -> None:
    for name, (chords, length, written) in TABLE_2.items():
        ranked = ranking(chords, length)
        print(f"Piece {name}: the best of {len(ranked):,} is {ranked[0][1]} at {ranked[0][0]:.2f}")
        places = {fingers: (place, cost) for place, (cost, fingers) in enumerate(ranked, 1)}
        for fingers in written:
            print(f"  {fingers}: rank {places[fingers][0]} at {places[fingers][1]:.2f}")
    settings = Settings(ignore_written=True)
    marked = notes = by_posture = by_optimal = 0
    seconds = 0.0
    for name in PIECES:
        score = read_musicxml((data_folder("piano") / f"{name}.musicxml").read_bytes()).score
        started = time.process_time()
        fingerings = [finger_by_posture(score, settings)]
        seconds += time.process_time() - started
        fingerings.append(find_fingering(score, settings))
        kim, optimal = (
            sum(
                note.finger == place.finger
                for note, place in zip(score.notes, each.placements, strict=True)
                if note.finger
            )
            for each in fingerings
        )
        count = sum(note.finger is not None for note in score.notes)
        print(f"{name:30} {count:4} marks: kim {kim / count:.0%}, optimal {optimal / count:.0%}", flush=True)
        marked, notes, by_posture, by_optimal = (
            marked + count,
            notes + len(score.notes),
            by_posture + kim,
            by_optimal + optimal,
        )
    print(f"Of {marked:,} marks, kim matches {by_posture / marked:.1%} and optimal {by_optimal / marked:.1%}")
    print(f"kim takes {1000 * seconds / notes:.1f} ms a note")


if __name__ == "__main__":
    main()
