"""The manual alphabet's handshapes beside two recordings of it.

python -m benchmarks.letters

The angles are from Handy.js by Stewart Smith (MIT), and the landmarks from asl-ai by Boris Graudt (CC0).
"""

import csv
from collections.abc import Mapping
from itertools import combinations
from string import ascii_uppercase

import numpy as np
from scipy.spatial.transform import Rotation

from handrix_core.arrays import Floats
from handrix_core.body.hand import DRAWN_JOINTS, FLEXION_HINGES
from handrix_core.body.kinematics import forward
from handrix_core.signing.handshapes import HAND, handshape_angles
from handrix_core.signing.lookalikes import Lookalikes
from handrix_core.signing.reshaping import finger_overlap, reshaped
from training.data import data_folder

BADLY_TRACKED = "MNRTX"
"""By the headset, as its source warns."""
SAME_SHAPE = {"H": "U", "J": "I", "P": "K"}
ASPECTS = (1.0, 4 / 3, 16 / 9)
"""The camera's is not recorded."""


def rows(name: str) -> list[dict[str, str]]:
    with (data_folder("asl") / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def quest_angles(name: str) -> dict[str, Floats]:
    return {row["letter"]: np.array([float(row[hinge]) for hinge in FLEXION_HINGES]) for row in rows(name)}


def rms(first: Floats, second: Floats) -> float:
    return float(np.sqrt(np.mean((first - second) ** 2)))


def compare_angles() -> None:
    right, left = quest_angles("quest_right.csv"), quest_angles("quest_left.csv")
    columns = [HAND.hinge_index[hinge] for hinge in FLEXION_HINGES]
    letters = [letter for letter in ascii_uppercase if letter not in BADLY_TRACKED]
    ours = {c: rms(handshape_angles(c)[columns], (right[c] + left[c]) / 2) for c in letters}
    own = np.median([rms(right[letter], left[letter]) for letter in letters])
    print(f"Quest, {len(letters)} letters: median {np.median(list(ours.values())):.1f}° RMS over 12 joints")
    print(f"  the recording's own two hands differ by {own:.1f}°")
    print("  furthest:", ", ".join(f"{c} {ours[c]:.0f}°" for c in sorted(ours, key=ours.get)[:-5:-1]))


def normalised(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    return centred / np.linalg.norm(centred)


def shape_distance(ours: Floats, theirs: Floats) -> float:
    """After the best turn and scale, of the picture or of its mirror image."""
    images = (normalised(theirs * (side, 1, 1)) for side in (1, -1))
    return min(Rotation.align_vectors(normalised(ours), image)[1] for image in images)


def compare_landmarks() -> None:
    samples: dict[str, list[list[float]]] = {}
    for row in rows("mediapipe_landmarks.csv"):
        samples.setdefault(row.pop("letter"), []).append([float(value) for value in row.values()])
    medians = {letter: np.median(found, axis=0).reshape(21, 3) for letter, found in samples.items()}
    joints = [HAND.joint_index[name] for name in DRAWN_JOINTS]
    ours = {c: forward(HAND, handshape_angles(c)).positions[joints] for c in ascii_uppercase}

    def distances(aspect: float) -> Mapping[str, dict[str, float]]:
        stretch = (aspect, 1, aspect)
        return {c: {o: shape_distance(ours[o], medians[c] * stretch) for o in ours} for c in medians}

    table = min(map(distances, ASPECTS), key=lambda found: sum(found[c][c] for c in found))
    nearest = {letter: min(row, key=row.get) for letter, row in table.items()}
    wrong = {c: n for c, n in nearest.items() if SAME_SHAPE.get(c, c) != SAME_SHAPE.get(n, n)}
    print(f"MediaPipe: for {len(table) - len(wrong)} of {len(table)} letters, the nearest shape is its own")
    print("  others:", ", ".join(f"{letter} as {taken}" for letter, taken in wrong.items()))


def misread(first: str, last: str, way: Floats) -> bool:
    """Whether any pose is nearer to a shape with a straight digit that neither letter has."""
    lookalikes = Lookalikes(handshape_angles(first), handshape_angles(last))
    return bool(lookalikes.margins(way, forward(HAND, way)).min() < 0)


def compare_changes() -> None:
    shares = np.linspace(0.0, 1.0, 250)
    pairs = list(combinations(ascii_uppercase, 2))
    ways = {
        "blended directly": lambda a, b: np.linspace(handshape_angles(a), handshape_angles(b), len(shares)),
        "with detours": lambda a, b: reshaped((a, ()), (b, ()), shares),
    }
    for name, way in ways.items():
        poses = {pair: way(*pair) for pair in pairs}
        depths = np.array([finger_overlap(each).max() for each in poses.values()])
        print(
            f"{len(pairs)} changes of letter, {name}: {(depths > 3).sum()} overlap by over 3 mm; "
            f"the deepest is {''.join(pairs[depths.argmax()])}, {depths.max():.1f} mm; "
            f"{sum(misread(*pair, each) for pair, each in poses.items())} pass for another shape"
        )


def main() -> None:
    compare_angles()
    compare_landmarks()
    deepest = max(float(finger_overlap(handshape_angles(letter))) for letter in ascii_uppercase)
    print(f"Deepest overlap of two digits in any letter: {deepest:.1f} mm")
    compare_changes()


if __name__ == "__main__":
    main()
