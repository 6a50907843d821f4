"""How much work goes into a picture."""

from enum import Enum

from handrix_core.body.skin.mesh import Detail


class Quality(Enum):
    """What is asked of a software renderer. A graphics card draws everything as `FINE`."""

    QUICK = (Detail.COARSE, 0)
    """The viewport in motion."""
    SMOOTH = (Detail.COARSE, 4)
    """Video."""
    FINE = (Detail.FINE, 4)
    """Stills, and the viewport at rest."""

    def __init__(self, detail: Detail, samples: int) -> None:
        self.detail = detail
        self.samples = samples
