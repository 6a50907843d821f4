"""A made-up clip for the motion lab to open with."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.sympathy.database import DIP_PER_PIP
from handrix_core.motion.angle_recording import AngleRecording, recognise_curves
from handrix_core.motion.curves import Curves
from handrix_core.side import FINGERS, Side

_SECONDS, _FPS = 10.0, 30


def finger_drill() -> AngleRecording:
    """Two fists, each finger in turn, and a spread."""
    times = np.arange(round(_SECONDS * _FPS) + 1) / _FPS

    def pulse(centre: float, width: float) -> Floats:
        return np.asarray(np.exp(-(((times - centre) / width) ** 2)))

    fists, spread = pulse(1.2, 0.5) + pulse(2.8, 0.5), pulse(9.0, 0.45)
    curves = {"thumb_cmc": 8 * fists - 15 * spread, "thumb_mcp": 8 + 25 * fists, "thumb_ip": 5 + 30 * fists}
    for number, finger in enumerate(FINGERS):
        alone = pulse(4.4 + number, 0.35)
        curves[f"{finger}_mcp"] = 8 + 62 * fists + 55 * alone - 8 * spread
        curves[f"{finger}_pip"] = 10 + 75 * fists + 45 * alone - 8 * spread
        curves[f"{finger}_dip"] = DIP_PER_PIP * curves[f"{finger}_pip"] - 6 * alone
        curves[f"{finger}_abd"] = (1 - number) * (2 + 9 * spread - 3 * fists)
    names = tuple(curves)
    values = np.column_stack(list(curves.values()))
    return AngleRecording(Curves(names, times, values), recognise_curves(names, Side.RIGHT), names)
