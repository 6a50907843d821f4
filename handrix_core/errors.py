"""What Handrix raises, and the warnings that it returns."""

from dataclasses import dataclass


class HandrixError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(HandrixError, ValueError):
    """A file or a value cannot be used. The message reads `file: place: cause`."""

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)

    def in_file(self, file: str) -> "InputError":
        return InputError(self.cause, self.place, self.file or file)


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


@dataclass(frozen=True)
class Notice:
    """A warning: the work went on, but the user should look at this place."""

    cause: str
    place: str = ""
    note_ids: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause
