"""The character that the studio signs on: opening it, and saving the user's corrections to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from handrix.shell.preferences import home_folder
from handrix.shell.worker import Worker
from handrix.studio.state import StudioState
from handrix_core.arrays import Floats
from handrix_core.body.kinematics import Frames
from handrix_core.body.skeleton import Vector
from handrix_core.character.model import CharacterModel
from handrix_core.character.rig import Character, CharacterSetup
from handrix_core.errors import InputError, Notice
from handrix_core.formats.characters import load_setup, save_setup
from handrix_core.formats.gltf.read_model import read_model
from handrix_core.signing.character_signer import CharacterSurvey
from handrix_core.signing.sign import ZERO
from handrix_core.signing.signer import Signer
from handrix_core.signing.sites import FixedSite, sites


@dataclass(frozen=True)
class Opened:
    """A file that was read. Its bones may still need mapping, and then `problem` says why."""

    path: Path
    model: CharacterModel
    setup: CharacterSetup
    notices: list[Notice]
    survey: CharacterSurvey | None = None
    signer: Signer | None = None
    problem: str = ""

    def measured(self) -> "Opened":
        try:
            survey = CharacterSurvey(Character(self.model, self.setup))
            return replace(self, survey=survey, signer=survey.signer(), problem="")
        except InputError as error:
            return replace(self, survey=None, signer=None, problem=str(error))


class Casting(QObject):
    changed = Signal()
    needs_mapping = Signal(object)
    """With an `Opened` that cannot be used as it is. The character that was on show stays."""

    def __init__(self, state: StudioState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self.worker = Worker(self)
        self.worker.setObjectName("Loading the character")
        self.opened: Opened | None = None
        self.site_names = [
            s.name for s in sites().values() if isinstance(s, FixedSite) and s.facing is not None
        ]
        self.site = "chin"
        self._showing_sites = False

    @property
    def path(self) -> Path | None:
        return self.opened.path.resolve() if self.opened else None

    @property
    def has_sites(self) -> bool:
        return bool(self._state.character and self._state.character.has_body)

    @property
    def editing(self) -> bool:
        """Whether the sites are in the view, to be dragged."""
        return self._showing_sites and self.has_sites

    @property
    def shift(self) -> Vector:
        """Of the chosen site."""
        return dict(self.opened.setup.sites).get(self.site, ZERO) if self.opened else ZERO

    def open(self, path: Path) -> None:
        def read(_: object) -> Opened:
            model, notices = read_model(path)
            return Opened(path, model, load_setup(model, home_folder()), notices).measured()

        self.worker.submit(read, self._take)

    def close(self) -> None:
        self.worker.cancel()
        self._use(None)

    def remap(self, opened: Opened, bones: tuple[tuple[str, str], ...]) -> None:
        changed = replace(opened, setup=replace(opened.setup, bones=bones))
        self.worker.submit(lambda _: changed.measured(), lambda done: self._take(done, save=True))

    def show_sites(self, on: bool) -> None:
        self._showing_sites = on
        self.changed.emit()

    def choose_site(self, name: str) -> None:
        self.site = name
        self.changed.emit()

    def move_site(self, shift: Vector) -> None:
        if self.opened and self.opened.survey and shift != self.shift:
            shifts = {**dict(self.opened.setup.sites), self.site: shift}
            setup = replace(
                self.opened.setup, sites=tuple(each for each in shifts.items() if each[1] != ZERO)
            )
            self._take(replace(self.opened, setup=setup, signer=self.opened.survey.signer(setup)), save=True)

    def drag_site(self, poses: Mapping[str, Frames], origin: Floats, way: Floats) -> None:
        """To where a ray meets the character in these poses."""
        if self.opened and (survey := self.opened.survey):
            nodes = survey.character.posed(poses)
            self.move_site(
                survey.shift_to(self.site, self._state.sign.dominant, nodes, origin, way) or self.shift
            )

    def _take(self, opened: Opened, save: bool = False) -> None:
        if opened.problem:
            self.needs_mapping.emit(opened)
            return
        self._use(opened)
        try:
            if save:
                save_setup(opened.model, opened.setup, home_folder())
        except InputError as error:
            self._state.message.emit(f"The correction is not saved: {error}.")

    def _use(self, opened: Opened | None) -> None:
        self.opened = opened
        self._state.sign_on(
            opened.survey.character if opened and opened.survey else None, opened.signer if opened else None
        )
        self.changed.emit()
