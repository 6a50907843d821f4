"""How a fingering is turned into motion."""

from dataclasses import dataclass, field

from handrix_core.body.profile import HandProfile
from handrix_core.body.sympathy import PostureModel
from handrix_core.fingering.settings import GuitarStyle, Skill
from handrix_core.motion.clip import check_frame_rate

SYMPATHY_BY_SKILL = {Skill.NOVICE: 1.0, Skill.INTERMEDIATE: 0.7, Skill.EXPERT: 0.4}
"""Training makes the fingers more independent."""


@dataclass(frozen=True)
class MotionOptions:
    hand: HandProfile = field(default_factory=HandProfile)
    fps: float = 60.0
    sympathy: float = SYMPATHY_BY_SKILL[Skill.EXPERT]
    """How much idle fingers follow the playing ones, 0 to 1."""
    postures: PostureModel | None = None
    """None is the built-in database."""
    picking_hand: bool = False
    """Adds a guitar's picking hand, as the track "right"."""
    style: GuitarStyle | None = None
    """It places the fretting thumb. None guesses it from the score."""

    def __post_init__(self) -> None:
        check_frame_rate(self.fps)
