"""Opens one track of a Guitar Pro file of any version."""

from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError, Notice
from handrix_core.formats.archive import is_archive, read_member
from handrix_core.formats.endings import with_whole_endings
from handrix_core.formats.guitar_pro.binary import read_binary
from handrix_core.formats.guitar_pro.gpif import read_gpif
from handrix_core.formats.guitar_pro.gpx import score_xml
from handrix_core.formats.guitar_pro.notes import TrackNotes, filled_length
from handrix_core.formats.guitar_pro.song import Song, SongTrack
from handrix_core.formats.limits import MAX_NOTES, check_limit, check_repeats
from handrix_core.formats.reading import Choice, Part, Reading, jump_notices
from handrix_core.music.guitar import STRING_COUNTS, Guitar
from handrix_core.music.hand_split import Strike, split_hands
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Bar, Score, Tempo
from handrix_core.music.timing import describe_place, note_times
from handrix_core.side import Side

_SCORE_MEMBER = "Content/score.gpif"
_CONTAINERS = (b"BCFZ", b"BCFS")


def is_guitar_pro(data: bytes) -> bool:
    if is_archive(data):
        # The name is looked for in the raw bytes, so that a cut-off archive is still known for what it is.
        return _SCORE_MEMBER.encode() in data or data[30:38] == b"Content/"
    return data.startswith(_CONTAINERS) or data.startswith((b"FICHIER GUITAR", b"CLIPBOARD G"), 1)


def read_guitar_pro(data: bytes, choice: Choice | None = None) -> Reading:
    choice = choice or Choice()
    song = _song(data)
    for number, bar in enumerate(song.bars, 1):
        check_repeats(bar.repeat_times, f"bar {number}")
    tracks = [track for track in song.tracks if not track.is_drums]
    if not tracks or not song.bars:
        raise InputError(
            "the Guitar Pro file has only drums"
            if song.tracks and song.bars
            else "the Guitar Pro file has no music"
        )
    parts = tuple(
        Part(track.name or f"Track {number}", _instrument(track), track.note_count)
        for number, track in enumerate(tracks, 1)
    )
    chosen = _likeliest(tracks, parts, choice.instrument) if choice.part is None else choice.part
    if not 0 <= chosen < len(parts):
        raise InputError(f"there is no part {chosen + 1}; the file has {len(parts)}")
    check_limit("notes", parts[chosen].note_count, MAX_NOTES)
    score, notices = _score(song, tracks[chosen], choice.instrument or parts[chosen].instrument)
    return Reading(score, tuple(notices), parts, chosen)


def _song(data: bytes) -> Song:
    if is_archive(data):
        return read_gpif(read_member(data, _SCORE_MEMBER))
    if data.startswith(_CONTAINERS):
        return read_gpif(score_xml(data))
    if not is_guitar_pro(data):
        raise InputError("this is not a Guitar Pro file")
    return read_binary(data)


def _has_guitar_strings(track: SongTrack) -> bool:
    return len(track.tuning) in STRING_COUNTS and all(0 < pitch < 100 for pitch in track.tuning)


def _instrument(track: SongTrack) -> Instrument:
    return Instrument.PIANO if len(track.staves) > 1 else Instrument.GUITAR


def _likeliest(tracks: list[SongTrack], parts: tuple[Part, ...], wanted: Instrument | None) -> int:
    """The first track with a fair share of the notes, for a guitar rather than a bass."""
    most = max(part.note_count for part in parts)
    return max(
        range(len(parts)),
        key=lambda index: (
            parts[index].note_count > 0,
            parts[index].instrument is (wanted or Instrument.GUITAR),
            len(tracks[index].tuning) >= 6,
            parts[index].note_count > most / 10,
        ),
    )


def _score(song: Song, track: SongTrack, instrument: Instrument) -> tuple[Score, list[Notice]]:
    bars = _placed_bars(song, track)
    found = TrackNotes(track, bars)
    tempos = {
        bars[bar].start + min(into, bars[bar].length): tempo for bar, into, tempo in song.tempos if tempo > 0
    }
    fretted = instrument.fretted and _has_guitar_strings(track) and len(track.staves) == 1
    notes = found.notes
    if instrument.fretted and not fretted:
        notes = [
            replace(note, string=None, fret=None, finger=None, hand=Side.LEFT, staff=1) for note in notes
        ]
    score = Score(
        instrument,
        tuple(notes),
        bars,
        tuple(Tempo(onset, tempo) for onset, tempo in sorted(tempos.items())),
        guitar=Guitar(track.tuning, track.capo) if fretted else Guitar(),
        title=song.title,
        composer=song.composer,
    )
    notices = jump_notices(song.jumps)
    if fretted and found.thumbs:
        cause = "the file gives notes to the thumb; Handrix chooses a finger for them"
        ids = tuple(note.id for note in found.thumbs)
        notices.append(Notice(cause, describe_place(score, found.thumbs[0].onset), ids))
    return _for_piano(score, len(track.staves)) if instrument.two_handed else score, notices


def _placed_bars(song: Song, track: SongTrack) -> tuple[Bar, ...]:
    """A bar that holds too much grows, so that no notes overlap or are lost."""
    bars, start = [], Fraction(0)
    for index, bar in enumerate(song.bars):
        length = max(bar.length, filled_length(track, index))
        if index == 0 and song.may_have_pickup and len(song.bars) > 1:
            length = max(filled_length(other, 0) for other in song.tracks) or length
            length = min(length, max(bar.length, filled_length(track, 0)))
        bars.append(replace(bar, start=start, length=length))
        start += length
    return with_whole_endings(bars)


def _for_piano(score: Score, staff_count: int) -> Score:
    hands = [note.hand for note in score.notes]
    if staff_count == 1:
        times = note_times(score)
        pitches = [note.pitch for note in score.notes]
        hands = split_hands(list(map(Strike, times.onsets.tolist(), times.ends.tolist(), pitches)))
    notes = (
        replace(note, hand=hand, staff=1 if hand is Side.RIGHT else 2, string=None, fret=None, finger=None)
        for note, hand in zip(score.notes, hands, strict=True)
    )
    return replace(score, notes=tuple(notes))
