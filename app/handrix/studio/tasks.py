"""The signing studio's work for the compute process, which has no Qt."""

from dataclasses import dataclass, replace

from handrix.compute.messages import Resident
from handrix_core.progress import Progress
from handrix_core.signing.animate import Performance, animate
from handrix_core.signing.edits import HandAtKey
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import Sign
from handrix_core.signing.signer import Signer
from handrix_core.signing.strain_relief import relieve_strain


@dataclass(frozen=True, eq=False)
class ResidentSigner(Resident):
    """A character's crosses to the process once, and keeps the handshapes that were fitted to it there."""

    signer: Signer | None = None


def perform_sign(sign: Sign, on: ResidentSigner, *, progress: Progress) -> tuple[Performance, Faults]:
    performance = animate(sign, progress=progress, signer=on.signer)
    return performance, Faults(performance, on.signer)


def ease_arm(hand: HandAtKey, on: ResidentSigner, *, progress: Progress) -> Sign:
    return relieve_strain(replace(hand, signer=on.signer), progress)
