"""Small motion files with known angles."""

import numpy as np
from scipy.spatial.transform import Rotation

KNUCKLES = {"Index": (-2.4, 9.1), "Middle": (-0.25, 9.27), "Ring": (1.75, 8.6), "Pinky": (3.55, 7.7)}


def hand_bvh(index_flexions, order="ZXY", name=lambda finger, number: f"RightHand{finger}{number}"):
    """A right hand pointing along -z, palm down, whose index knuckle bends by the given degrees."""
    channels = "CHANNELS 3 " + " ".join(f"{axis}rotation" for axis in order)
    lines = ["HIERARCHY", "ROOT RightForeArm", "{", "OFFSET 0 0 0", channels]
    lines += ["JOINT RightHand", "{", "OFFSET 0 0 -25", channels]
    for finger, (x, y) in KNUCKLES.items():
        for number, offset in enumerate((f"{x} 0 {-y}", "0 0 -4", "0 0 -2.5"), 1):
            lines += [f"JOINT {name(finger, number)}", "{", f"OFFSET {offset}", channels]
        lines += ["End Site", "{", "OFFSET 0 0 -2", "}", "}", "}", "}"]
    lines += ["}", "}", "MOTION", f"Frames: {len(index_flexions)}", "Frame Time: 0.04"]
    for flexion in index_flexions:
        frame = np.zeros(3 * 14)
        frame[:3] = (1.234567891, 0, 0)
        frame[6:9] = Rotation.from_euler("x", -flexion, degrees=True).as_euler(order, degrees=True)
        lines.append(" ".join(f"{value:.9f}" for value in frame))
    return "\n".join(lines) + "\n"


def angles_csv(index_flexions):
    joints = [
        f"{finger}_{joint}"
        for finger in ("index", "middle", "ring", "little")
        for joint in ("mcp", "pip", "dip")
    ]
    rows = [f"{frame / 25},{flexion},10," + ",5,10," * 3 for frame, flexion in enumerate(index_flexions)]
    return "\n".join([",".join(["time", *joints]), *rows]) + "\n"
