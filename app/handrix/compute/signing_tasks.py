"""The signing studio's work for the compute process."""

from handrix_core.progress import Progress
from handrix_core.signing.animate import Performance, animate
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import Sign


def perform_sign(sign: Sign, *, progress: Progress) -> tuple[Performance, Faults]:
    performance = animate(sign, progress=progress)
    return performance, Faults(performance)
