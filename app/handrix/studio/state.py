"""The open sign as every part of the studio sees it: the chosen key and hand, and the latest motion."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from handrix.shell.document import Document
from handrix.shell.transport import Transport
from handrix.shell.worker import Worker
from handrix.studio.tasks import ResidentSigner, ease_arm, perform_sign
from handrix_core.character.rig import Character
from handrix_core.errors import InputError
from handrix_core.signing.animate import Performance, still
from handrix_core.signing.edits import HandAtKey
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import Sign
from handrix_core.signing.signer import Signer
from handrix_core.signing.timing import KeyTimes


class StudioState(QObject):
    """Views read its fields, listen to its signals and call its methods, all on the main thread.

    After an edit, `performance` is at once the chosen key alone, and the whole sign when the worker is done.
    """

    changed = Signal()
    """The sign, the chosen key or the chosen hand."""
    performed = Signal()
    """`performance` and `faults` are new."""
    message = Signal(str)

    def __init__(self, sign: Sign, transport: Transport, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(sign, self)
        self.transport = transport
        self.worker = Worker(self)
        self.worker.setObjectName("Posing the sign")
        self.easing_worker = Worker(self)
        self.easing_worker.setObjectName("Relaxing the hand")
        self.hand = HandAtKey(sign, 0, True)
        self.character: Character | None = None
        self._resident = ResidentSigner()
        self.schedule = KeyTimes(sign)
        self.performance = still(sign, 0)
        self.faults = Faults(self.performance)
        self.whole = False
        """Whether `performance` is all of the present sign."""
        self._seeking = False
        self.document.replaced.connect(self._start_over)
        self.document.changed.connect(self._follow_document)
        transport.started.connect(self._resume)
        transport.moved.connect(self._follow_playhead)
        transport.changed.connect(self._follow_playhead)
        self._follow_document()

    @property
    def sign(self) -> Sign:
        return self.hand.sign

    @property
    def signer(self) -> Signer | None:
        """The character's; None is the standard one."""
        return self._resident.signer

    def sign_on(self, character: Character | None, signer: Signer | None) -> None:
        self.character, self._resident = character, ResidentSigner(signer)
        # The motion on show is on the other's skeleton, so it cannot stay until the new one is ready.
        self._show(still(self.sign, self.hand.index, signer))
        self._follow_document()

    def edit(self, label: str, change: Callable[[HandAtKey], Sign], gesture: object = None) -> bool:
        """One undo step, shared with the edit before if that had the same label, place and `gesture`."""
        try:
            sign = change(self.hand)
        except InputError as error:
            self.message.emit(f"Not changed: {error}.")
            sign = self.sign
        if sign == self.sign:
            self.changed.emit()
            return False
        place = (label, self.hand.index, self.hand.dominant, gesture)
        self.document.edit(label, sign, None if gesture is None else place)
        return True

    def edit_sign(self, label: str, gesture: object = None, **changes: Any) -> None:
        self.edit(label, lambda hand: replace(hand.sign, **changes), gesture)

    def ease_arm(self) -> None:
        hand, on = replace(self.hand, signer=None), self._resident
        self.easing_worker.submit(lambda job: job.compute(ease_arm, hand, on), self._take_eased)

    def select(self, index: int) -> None:
        """Choose a key, and stop on it."""
        self.transport.pause()
        self._choose(min(max(index, 0), len(self.sign.keys) - 1))
        self._seek_to_key()

    def select_hand(self, dominant: bool) -> None:
        self.hand = replace(self.hand, dominant=dominant)
        self.changed.emit()

    def _take_eased(self, sign: Sign) -> None:
        self.edit("Ease the arm", lambda _: sign)
        if Faults(still(sign, self.hand.index, self.signer), self.signer).frames.any():
            self.message.emit("This is the easiest pose found. Try another articulator, target or handshape.")

    def _choose(self, index: int) -> None:
        if index != self.hand.index:
            self.hand = replace(self.hand, index=index)
            if not self.whole:
                self._show(still(self.sign, index, self.signer))
            self.changed.emit()

    def _start_over(self) -> None:
        self.transport.pause()
        self.transport.set_loop(None)
        self.hand = HandAtKey(self.document.value, 0, True, self.signer)

    def _resume(self) -> None:
        if not self.whole and not self.worker.busy:
            self._follow_document()

    def _follow_document(self) -> None:
        sign, on = self.document.value, self._resident
        self.easing_worker.cancel()
        index = _key_to_show(self.sign, sign, self.hand.index)
        self.hand = HandAtKey(sign, index, self.hand.dominant, self.signer)
        self.schedule, self.whole = KeyTimes(sign), False
        self._seek_to_key()
        if not self.transport.playing:
            self._show(still(sign, index, self.signer))
        self.changed.emit()

        self.worker.submit(lambda job: job.compute(perform_sign, sign, on), lambda done: self._show(*done))

    def _show(self, performance: Performance, faults: Faults | None = None) -> None:
        self.performance, self.whole = performance, bool(faults)
        self.faults = faults or Faults(performance, self.signer)
        self.performed.emit()

    def _seek_to_key(self) -> None:
        self._seeking = True
        self.transport.set_duration(self.schedule.duration)
        if not self.transport.playing:
            self.transport.seek(float(self.schedule.arrivals[self.hand.index]))
        self._seeking = False

    def _follow_playhead(self) -> None:
        if not self._seeking and not self.transport.playing:
            self._choose(self.schedule.key_at(self.transport.time))


def _key_to_show(before: Sign, after: Sign, chosen: int) -> int:
    """The key that an edit or an undo has changed, so that nothing changes out of sight."""
    changed = [i for i, key in enumerate(after.keys) if i >= len(before.keys) or key is not before.keys[i]]
    if not changed or (chosen in changed and len(before.keys) == len(after.keys)):
        return min(chosen, len(after.keys) - 1)
    return changed[0]
