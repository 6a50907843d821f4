"""Everything that a viewport draws and an exporter writes."""

from dataclasses import dataclass

from handrix_core.body.hand import HandSkeleton
from handrix_core.body.skeleton import Skeleton
from handrix_core.body.skin.mesh import Detail, Skin
from handrix_core.character.rig import Character
from handrix_core.motion.clip import Clip, Track
from handrix_core.motion.signals import PICK
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.playing.contacts import PlayedNote
from handrix_core.side import Side

BODY_TRACK = "body"


@dataclass(frozen=True, eq=False)
class Scene:
    clip: Clip
    guitar: Guitar | None = None
    piano: bool = False
    played_notes: tuple[PlayedNote, ...] = ()
    """In order of start. They light the strings, the keys and the fingertips."""
    character: Character | None = None
    """The one that the clip was solved on, which then takes the place of Handrix's own figure."""

    @property
    def instrument(self) -> Instrument | None:
        return Instrument.GUITAR if self.guitar else Instrument.PIANO if self.piano else None

    @property
    def has_pick(self) -> bool:
        return PICK in self.clip.signals and Side.RIGHT in self.hands and not self.character

    @property
    def tracks(self) -> dict[str, Track]:
        """The tracks that have a frame to show."""
        return {name: track for name, track in self.clip.tracks.items() if len(track.angles)}

    @property
    def hands(self) -> dict[str, Track]:
        return {name: t for name, t in self.tracks.items() if isinstance(t.skeleton, HandSkeleton)}


def track_skin(name: str, skeleton: Skeleton, detail: Detail) -> Skin | None:
    """None for a skeleton that is neither a hand nor a signer. The first call may take seconds."""
    if isinstance(skeleton, HandSkeleton):
        from handrix_core.body.skin.hand import hand_skin

        return hand_skin(skeleton, detail)
    if name == BODY_TRACK:
        from handrix_core.body.torso.skin import torso_skin

        return torso_skin(skeleton, detail)
    return None
