"""How far each MCP joint follows when another flexes by 50°, and the speed of the model."""

import numpy as np

from benchmarks.timing import seconds
from handrix_core.body.sympathy import sympathetic_offsets
from handrix_core.side import FINGERS

if __name__ == "__main__":
    flexions = np.zeros((4, 12))
    flexions[range(4), range(0, 12, 3)] = 50.0
    following = sympathetic_offsets(flexions, np.eye(4), np.zeros(12))[:, ::3] / 50 + np.eye(4)
    print("leads   " + "".join(f"{finger:>8}" for finger in FINGERS))
    for finger, row in zip(FINGERS, following, strict=True):
        print(f"{finger:<8}" + "".join(f"{share:8.2f}" for share in row))
    random = np.random.default_rng(0)
    poses, leading = random.normal(0, 15, (5000, 12)), random.integers(0, 2, (5000, 4))
    spent = seconds(lambda: sympathetic_offsets(poses, leading, np.zeros(12)))
    print(f"{len(poses) / spent:,.0f} unlike poses a second")
