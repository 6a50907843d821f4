"""What ties the notes of a step to those of the step before."""

from handrix_core.fingering.guitar.sounds import Sound, same_sound
from handrix_core.fingering.guitar.steps import Link, LinkKind, Role, Step
from handrix_core.music.score import Note, Technique

_SMALL_LOSS_SECONDS = 0.35
_SECOND, _THIRD = 2, 4
_JOINS = frozenset({Technique.HAMMER_ON, Technique.PULL_OFF, Technique.SLIDE})
_NEEDS_NO_HOLDING = frozenset({Technique.HARMONIC, Technique.STACCATO})


def carrying_link(before: Step, slot: int, sound: Sound, onset: float, line_pitch: int | None) -> Link:
    """For an earlier sound that a step keeps in view. `line_pitch` is the next note of a single line."""
    earlier = before.sounds.index(sound)
    if sound.end > onset:
        small_loss = sound.end - onset <= min(_SMALL_LOSS_SECONDS, onset - before.onset + 1e-6)
        kind = LinkKind.NEARLY_OVER if small_loss or sound.techniques & _NEEDS_NO_HOLDING else LinkKind.HELD
    elif before.slots[earlier].role is Role.LINGERING:
        kind = LinkKind.LONG_ENDED
    elif line_pitch is not None and abs(sound.note.pitch - line_pitch) > _SECOND:
        kind = LinkKind.BROKEN_CHORD
    else:
        kind = LinkKind.JUST_ENDED
    return Link(earlier, slot, kind)


def melodic_link(before: Step, slot: int, sound: Sound) -> Link | None:
    """For a struck sound."""
    note, source = sound.note, _source(before, sound.note)
    if source is not None and (joined := sound.techniques & _JOINS):
        return Link(source, slot, LinkKind.SLIDE if Technique.SLIDE in joined else LinkKind.HAMMER_OR_PULL)
    for earlier, other in enumerate(before.sounds):
        if same_sound(note, other.note):
            return Link(earlier, slot, LinkKind.REPEAT)
    if source is None or before.slots[source].role is Role.LINGERING:
        return None
    other = before.sounds[source]
    interval = abs(note.pitch - other.note.pitch)
    slurred = Technique.SLUR_START in other.techniques or Technique.SLUR_END in sound.techniques
    if interval <= _THIRD and (slurred or other.note.grace):
        return Link(source, slot, LinkKind.SLUR)
    if interval > _THIRD:
        return None
    return Link(source, slot, LinkKind.SECOND if interval <= _SECOND else LinkKind.THIRD)


def _source(before: Step, note: Note) -> int | None:
    """The slot that a note follows on from: the one on its string, or else the nearest in pitch."""
    choices = [
        (slot.role is Role.LINGERING, abs(sound.note.pitch - note.pitch), index)
        for index, (sound, slot) in enumerate(zip(before.sounds, before.slots, strict=True))
        if note.string is None or sound.note.string in (None, note.string)
    ]
    return min(choices)[-1] if choices else None
