"""Turns a MIDI keyboard's keys into notes and chords for the score editor."""

from collections.abc import Callable

from handrix.music.play_along.listener import Listener
from handrix.shell.transport import Transport
from handrix_core.teaching.listening.attacks import HeardAttack

_CHORD_SECONDS = 0.07
"""Keys that go down this close together are a chord. Held keys would not do, since legato notes overlap."""


class NoteEntry:
    def __init__(self, listener: Listener, transport: Transport, enter: Callable[[int, bool], None]) -> None:
        """`enter` takes a pitch, and whether it joins the last chord."""
        self._transport, self._enter = transport, enter
        self._last = float("-inf")
        listener.attacked.connect(self._hear)

    def _hear(self, attack: HeardAttack) -> None:
        if not attack.from_sound and not self._transport.playing:
            for pitch in attack.chances:
                self._enter(pitch, attack.time - self._last <= _CHORD_SECONDS)
            self._last = attack.time
