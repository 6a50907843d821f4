"""What a Guitar Pro file holds beyond its score, and what gp5 cannot hold."""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from handrix_core.formats.guitar_pro.directions import named_directions
from handrix_core.formats.guitar_pro.headers import MOST_ENDINGS
from handrix_core.formats.guitar_pro.library import parse_song
from handrix_core.formats.guitar_pro.marks import is_position_text
from handrix_core.formats.guitar_pro.read import gpif_root
from handrix_core.formats.guitar_pro.values import can_be_written
from handrix_core.formats.xml import Element
from handrix_core.music.score import HAMMER_OR_PULL, GuitarProSource, Note, Score, Technique

# By name: where GPIF has it, and how a beat of PyGuitarPro shows it.
_MARKS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "accents": (
        "Notes/Note/Accent[. > 1]",
        lambda beat: any(n.effect.accentuatedNote or n.effect.heavyAccentuatedNote for n in beat.notes),
    ),
    "trills": ("Notes/Note/Trill", lambda beat: any(note.effect.trill for note in beat.notes)),
    "tremolo picking": ("Beats/Beat/Tremolo", lambda beat: any(n.effect.tremoloPicking for n in beat.notes)),
    "rasgueados": ("Beats/Beat//Property[@name='Rasgueado']", lambda beat: beat.effect.hasRasgueado),
    "slaps and pops": (
        "Beats/Beat/Properties/Property[@name='Slapped' or @name='Popped']",
        lambda beat: beat.effect.slapEffect.name in ("slapping", "popping"),
    ),
    "the whammy bar": (
        "Beats/Beat[Whammy or Properties/Property[@name='WhammyBar' or @name='VibratoWTremBar']]",
        lambda beat: beat.effect.tremoloBar,
    ),
    "text over the staff": (
        "Beats/Beat/FreeText",
        lambda beat: beat.text and not is_position_text(beat.text),
    ),
}
_SONG_MARKS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "section names": (
        "MasterBars/MasterBar/Section",
        lambda song: any(h.marker for h in song.measureHeaders),
    ),
    "swing": (
        "MasterBars/MasterBar/TripletFeel[. != 'NoTripletFeel']",
        lambda song: any(header.tripletFeel.value for header in song.measureHeaders),
    ),
    "lyrics": (
        "Tracks/Track/Lyrics/Line/Text[normalize-space()] | Beats/Beat/Lyrics/Line[normalize-space()]",
        lambda song: any(line.lyrics.strip() for line in song.lyrics.lines),
    ),
}
_NOT_CONVERTED = {
    "the whammy bar": _MARKS["the whammy bar"][0],
    "fermatas": "MasterBars/MasterBar/Fermatas/Fermata",
    "hairpins": "Beats/Beat/Hairpin",
    "slurs": "Beats/Beat/Legato[@origin='true']",
    "turns and mordents": "Notes/Note/Ornament",
    "8va lines": "Beats/Beat/Ottavia",
    "wah and golpe marks": "Beats/Beat[Wah or Golpe]",
    "fade-outs and swells": "Beats/Beat/Fadding[. != 'FadeIn']",
    "dotted swing": "MasterBars/MasterBar/TripletFeel[contains(., 'Dotted') or contains(., 'Scottish')]",
    "partial capos": "Tracks//Property[@name='PartialCapoFret'][Fret > 0]",
    "changes of sound": "Tracks/Track/Automations/Automation[Type='Sound' and Bar > 0]",
    "the backing track": "BackingTrack",
    "the sound effects and mix": "Tracks/Track//RSE",
    "the tuning of tracks with over 7 strings": (
        "Tracks//Property[@name='Tuning']/Pitches"
        "[string-length(normalize-space()) - string-length(translate(normalize-space(), ' ', '')) > 6]"
    ),
}


def source_only_marks(source: GuitarProSource) -> list[str]:
    """Those that only a gp5 export keeps. GPIF's tracks share beats, so there all tracks count."""
    if (root := gpif_root(source.data)) is not None:
        return _found(root, {name: path for name, (path, _) in (_MARKS | _SONG_MARKS).items()})
    song = parse_song(source.data)[0]
    measures = (measure for track in song.tracks[source.track :][:1] for measure in track.measures)
    beats = [beat for measure in measures for voice in measure.voices for beat in voice.beats]
    return [
        *(name for name, (_, shows) in _MARKS.items() if any(map(shows, beats))),
        *(name for name, (_, shows) in _SONG_MARKS.items() if shows(song)),
    ]


def gp5_losses(score: Score, notes: list[Note]) -> Iterator[str]:
    """`notes` are the score's, as a tab holds them."""
    if score.guitar_pro and (root := gpif_root(score.guitar_pro.data)) is not None:
        yield from _found(root, _NOT_CONVERTED)
    names = Counter(name for name, _ in named_directions(score.bars))
    graces = [note for note in notes if not note.duration]
    mains = {(note.onset, note.string) for note in notes if note.duration}
    lost = {
        "voices after the second, which join it": len({note.voice for note in notes}) > 2,
        "rhythms finer than 64ths or in rare tuplets, which are rounded": not all(
            can_be_written(Fraction(time)) for note in notes for time in (note.onset, note.duration)
        ),
        "lyrics, which become plain text over the beats": bool(score.lyrics),
        "the fingers of grace notes": any(note.finger for note in graces),
        "runs of grace notes, which become 64ths": any(
            n.grace > 1 or (n.onset, n.string) not in mains for n in graces
        ),
        "hammer-ons and slides from no note": _has_stray_slur(notes),
        "a D.C., D.S., Fine or coda sign that is used twice": max(names.values(), default=0) > 1,
        f"endings after the {MOST_ENDINGS}th": any(
            max(bar.endings, default=0) > MOST_ENDINGS for bar in score.bars
        ),
    }
    yield from (name for name, is_lost in lost.items() if is_lost)


def _found(root: Element, paths: dict[str, str]) -> list[str]:
    return [name for name, path in paths.items() if root.xpath(f"boolean({path})")]


def _has_stray_slur(notes: list[Note]) -> bool:
    firsts = {note.string: note for note in reversed(notes)}
    return any(note.techniques & {*HAMMER_OR_PULL, Technique.SLIDE} for note in firsts.values())
