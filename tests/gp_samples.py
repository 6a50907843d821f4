"""Small Guitar Pro files, made to order."""

import io
import zipfile
from itertools import count

import guitarpro as gp

STANDARD = "40 45 50 55 59 64"


def packed(xml):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Content/score.gpif", xml)
    return stream.getvalue()


def stated(**values):
    found = (f'<Property name="{name}"><Value>{value}</Value></Property>' for name, value in values.items())
    return f"<Properties>{''.join(found)}</Properties>"


def fret(number, string=5, tags="", **more):
    """A GPIF note. Its strings count from 0, the lowest."""
    return tags + stated(String=string, Fret=number, **more)


def track(name, program=25, tunings=(STANDARD,), tags=""):
    staves = "".join(f"<Staff>{stated(Tuning=tuning)}</Staff>" for tuning in tunings)
    sound = f"<Sounds><Sound><MIDI><Program>{program}</Program></MIDI></Sound></Sounds>"
    return f"<Track><Name>{name}</Name>{sound}{tags}<Staves>{staves}</Staves></Track>"


def gp7(tracks, staves, masters=None):
    """A staff lists bars: each its own tags, or its quarter notes, which are a note or (tags, notes)."""
    ids, tables = count(), {kind: [] for kind in ("Bar", "Voice", "Beat", "Note")}

    def add(kind, body):
        tables[kind].append(f'<{kind} id="{(number := next(ids))}">{body}</{kind}>')
        return str(number)

    def beat(given):
        tags, notes = given if isinstance(given, tuple) else ("", [given])
        return add("Beat", f'{tags}<Rhythm ref="0"/><Notes>{" ".join(add("Note", n) for n in notes)}</Notes>')

    def bar(given):
        if isinstance(given, str):
            return add("Bar", f"{given}<Voices>-1</Voices>")
        voice = add("Voice", f"<Beats>{' '.join(map(beat, given))}</Beats>")
        return add("Bar", f"<Voices>{voice}</Voices>")

    def master(index, bars):
        signs = (masters or {}).get(index, "")
        return f"<MasterBar>{signs}<Time>4/4</Time><Bars>{' '.join(map(bar, bars))}</Bars></MasterBar>"

    rows = "".join(master(*row) for row in enumerate(zip(*staves, strict=True)))
    return packed(
        f"<GPIF><Tracks>{''.join(tracks)}</Tracks><MasterBars>{rows}</MasterBars>"
        + "".join(f"<{kind}s>{''.join(found)}</{kind}s>" for kind, found in tables.items())
        + '<Rhythms><Rhythm id="0"><NoteValue>Quarter</NoteValue></Rhythm></Rhythms></GPIF>'
    )


def binary_song(tracks, bars=1):
    """`tracks` are (name, program, strings). Track t plays frets t, t + 1... on string 1."""
    song = gp.Song(tracks=[], measureHeaders=[gp.MeasureHeader(number=n + 1) for n in range(bars)])
    for number, (name, program, strings) in enumerate(tracks, 1):
        made = gp.Track(song, number, name=name, isPercussionTrack=name == "Drums")
        channel = 9 if name == "Drums" else number - 1 + (number > 9)
        made.strings, made.channel = made.strings[-strings:], gp.MidiChannel(channel, channel, program)
        made.strings = [gp.GuitarString(n, string.value) for n, string in enumerate(made.strings, 1)]
        for index, measure in enumerate(made.measures):
            for place in range(4):
                beat = gp.Beat(measure.voices[0], status=gp.BeatStatus.normal)
                beat.notes.append(gp.Note(beat, number + index + place, string=1, type=gp.NoteType.normal))
                measure.voices[0].beats.append(beat)
        song.tracks.append(made)
    return song


def stored(song, version=(5, 1, 0)):
    gp.write(song, stream := io.BytesIO(), version=version)
    return stream.getvalue()


def parsed(data):
    return gp.parse(io.BytesIO(data))


def beats_of(song, track, bar):
    return song.tracks[track].measures[bar].voices[0].beats
