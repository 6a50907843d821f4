"""The choices for each side of a comparison."""

from dataclasses import dataclass, replace

from handrix_core.fingering.piece import NamedFingering
from handrix_core.fingering.settings import Method, Settings, Skill
from handrix_core.instruments.interface import methods_of
from handrix_core.music.instrument import Instrument
from handrix_core.teaching.skills import with_skill

SLIDERS, WRITTEN = "sliders", "written"


@dataclass(frozen=True)
class Setup:
    source: str
    """A `Skill`, `SLIDERS` or `WRITTEN`."""
    method: Method | None = None
    hand_length: float | None = None
    frozen: Settings | None = None
    """With `SLIDERS`: these settings, not the live ones."""
    named: NamedFingering | None = None
    """This kept fingering as it is, whatever else is chosen."""

    @property
    def label(self) -> str:
        if self.named:
            return self.named.name
        name = "As written" if self.source == WRITTEN else self.source.capitalize()
        name = "Kept sliders" if self.frozen else name
        size = f"{self.hand_length:g} mm" if self.hand_length else ""
        return ", ".join(filter(None, (name, self.method, size)))

    def settings(self, live: Settings, instrument: Instrument, other: "Setup") -> Settings:
        """Beside the file's own fingers, the other side must ignore them, or the two would be the same."""
        if self.named:
            return self.named.saved.settings
        settings = self.frozen or live
        if self.source != SLIDERS:
            settings = with_skill(
                settings, instrument, Skill.EXPERT if self.source == WRITTEN else Skill(self.source)
            )
        if WRITTEN in (self.source, other.source):
            settings = replace(settings, ignore_written=self.source != WRITTEN)
        if self.method in methods_of(instrument):
            settings = replace(settings, method=self.method)
        if self.hand_length:
            settings = replace(settings, hand=settings.hand.resized(self.hand_length))
        return settings
