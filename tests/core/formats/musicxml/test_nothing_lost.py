"""An edit changes only what was edited, in the score and in its export."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from handrix_core.errors import InputError
from handrix_core.formats.musicxml import musicxml_losses, read_musicxml, write_musicxml
from handrix_core.formats.musicxml.read import read_tree
from handrix_core.formats.musicxml.source import with_source_marks
from handrix_core.formats.reading import Choice
from handrix_core.music.edits import bars, durations, entry, expressions, flow, pitches
from handrix_core.music.edits.places import Lane, lane_of
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Navigation, Source
from handrix_core.music.timing import bar_index
from handrix_core.side import Side
from tests.musicxml_samples import (
    BASS,
    GUITAR,
    START,
    STOP,
    TREBLE,
    backup,
    direction,
    document,
    fingering,
    fretted,
    note,
    part,
    sounds,
)
from tests.score_edits import EDITS, MARK_EDITS, NOTE_EDITS, WIDE_EDITS
from tests.support import data_files

ENGRAVED = data_files("engraved", "*.musicxml")
LASTING = ("credit", "defaults", "clef", "octave-shift", "wedge", "dynamics", "words", "metronome", "fermata")
RIGHT = Lane(Side.RIGHT)
QUARTER = "<type>quarter</type>"
FLUTE = (note("A5", 2) + note("B5", 2, START), note("B5", 4, STOP), note("C6", 4))
DUET = document(
    part(*FLUTE, name="Flute", setup=TREBLE),
    part(
        direction("<words>Allegro</words>") + direction("<dynamics><p/></dynamics>") + '<sound tempo="60"/>'
        + note("C4", 2) + note("D4", 2) + backup(4) + note("C3", 4, staff=2, voice=5),
        direction('<octave-shift type="down"/>') + direction("<words>dolce</words>") + note("E6", 4)
        + direction('<octave-shift type="stop"/>') + backup(4)
        + '<attributes><clef number="2"><sign>G</sign></clef></attributes>'
        + note("G4", 4, staff=2, voice=5),
        direction("<dynamics><f/></dynamics>") + note("F4", 4) + backup(4) + note("A4", 4, staff=2, voice=5)
        + "<barline><bar-style>light-heavy</bar-style></barline>",
    ),
    head="<credit><credit-words>Engraved by me</credit-words></credit>",
)  # fmt: skip


@cache
def opened(path):
    return read_musicxml(path.read_bytes()).score


def tree(data):
    return etree.fromstring(data, etree.XMLParser(remove_blank_text=True))


def counts(root, tags):
    return Counter(element.tag for element in root.iter(*tags))


def music(score):
    notes = sorted((n.onset, n.duration, n.pitch, n.hand, n.velocity) for n in score.notes)
    return notes, score.bars, score.tempos, score.pedals, set(score.expressions)


def exported(score):
    """The export, once it is known to read back as the score."""
    written = write_musicxml(score)
    assert music(read_musicxml(written, Choice(score.source.part)).score) == music(score)
    return tree(written)


def spread(score, edits):
    """Each edit at a place of its own, from the end so that none moves the next."""
    step = len(score.notes) // (len(edits) + 1)
    places = [next(n for n in score.notes[step * i :] if n.duration) for i in range(len(edits), 0, -1)]
    touched = set()
    for edit, place in zip(edits, places, strict=True):
        before = score
        with suppress(InputError):
            score = edit(score, score.note(place.id))
        same = set(map(id, before.notes)) & set(map(id, score.notes))
        times = [t for n in (*before.notes, *score.notes) if id(n) not in same for t in (n.onset, n.end)]
        times += [each.onset for each in set(before.expressions) ^ set(score.expressions)]
        times += [t for each in set(before.pedals) ^ set(score.pedals) for t in (each.start, each.end)]
        times += [place.onset]
        # A slur may reach in from the bar before, and the bar after may restate its divisions.
        touched.update(range(bar_index(score, min(times)) - 1, bar_index(score, max(times)) + 2))
    return score, touched


def assert_other_bars_are_untouched(old, new, touched):
    pairs = list(zip(old.iter("measure"), new.iter("measure"), strict=True))
    changed = {index for index, (a, b) in enumerate(pairs) if etree.tostring(a) != etree.tostring(b)}
    assert changed and changed <= touched


@pytest.mark.parametrize("path", ENGRAVED)
def test_changing_one_pitch_changes_one_note(path):
    score = opened(path)
    plain = next(n for n in score.notes[len(score.notes) // 2 :] if n.duration <= F(1, 2) and not n.ties)
    old, new = tree(path.read_bytes()), exported(pitches.transpose(score, [plain.id], 12))
    for root in (old, new):
        etree.strip_attributes(root, "default-y")
        etree.strip_elements(root, "accidental")
    changed = [
        b.tag
        for a, b in zip(old.iter(), new.iter(), strict=True)
        if (a.text, a.items()) != (b.text, b.items())
    ]
    assert changed == ["octave"]


@pytest.mark.parametrize("path", ENGRAVED)
def test_edits_of_notes_keep_all_else(path):
    score, touched = spread(opened(path), list(NOTE_EDITS.values()))
    old, new = tree(path.read_bytes()), exported(score)
    assert counts(new, (*LASTING, "pedal", "print")) == counts(old, (*LASTING, "pedal", "print"))
    assert_other_bars_are_untouched(old, new, touched)


@pytest.mark.parametrize("path", ENGRAVED)
def test_edits_of_marks_keep_all_else(path):
    score, touched = spread(opened(path), list(MARK_EDITS.values()))
    old, new = tree(path.read_bytes()), exported(score)
    kept = ("note", "credit", "clef", "octave-shift", "wedge", "tuplet", "beam", "slur", "print")
    assert counts(new, kept) == counts(old, kept)
    assert_other_bars_are_untouched(old, new, touched)


@pytest.mark.parametrize("path", ENGRAVED)
def test_edits_that_move_the_music_keep_its_marks(path):
    score = opened(path)
    # Near the end, since all that follows them is written again.
    for name, edit in reversed(WIDE_EDITS.items()):
        score = score if "delete" in name else edit(score, score.notes[-250])
    old, new = tree(path.read_bytes()), exported(score)
    assert counts(new, LASTING) == counts(old, LASTING)


@pytest.mark.parametrize("path", ENGRAVED)
def test_deleting_a_bar_keeps_the_others(path):
    score = opened(path)
    old, new = tree(path.read_bytes()), exported(bars.delete_bars(score, 8, 8))
    for root in (old, new):
        etree.strip_attributes(root.find("part"), "number")
    before, after = ([etree.tostring(each) for each in root.iter("measure")] for root in (old, new))
    # A slur that ended in it may now end in a bar nearby.
    assert (after[:6], after[10:]) == (before[:6], before[11:])


@settings(deadline=None, max_examples=30)
@given(st.lists(st.tuples(st.sampled_from(sorted(EDITS)), st.integers(0, 20)), min_size=1, max_size=4))
def test_any_run_of_edits_keeps_the_credits_and_the_other_part(steps):
    score = read_musicxml(DUET).score
    for name, index in steps:
        with suppress(InputError):
            score = EDITS[name](score, score.notes[index % len(score.notes)]) if score.notes[2:] else score
    root = tree(write_musicxml(score))
    assert not musicxml_losses(score)
    assert root.findtext("credit/credit-words") == "Engraved by me"
    assert [len(each) for each in root.iter("part")] == [len(score.bars)] * 2


def places_of(root, path):
    return [
        int(next(each.iterancestors("measure")).get("number"))
        for each in root.findall("part")[-1].iterfind(path)
    ]


def test_marks_and_other_parts_follow_inserted_and_deleted_bars():
    score = read_musicxml(DUET).score
    root = exported(bars.insert_bars(bars.insert_bars(score, 1), 4))
    assert places_of(root, ".//octave-shift") == [3, 3]
    assert places_of(root, ".//clef") == [1, 1, 3]
    assert places_of(root, ".//bar-style") == [5]
    assert sounds(read_musicxml(etree.tostring(root), Choice(0)).score) == [
        (0, 2, 81),
        (2, 2, 83),
        (8, 4, 83),
        (12, 4, 84),
    ]
    root = exported(bars.delete_bars(score, 1, 1))
    assert (places_of(root, ".//octave-shift"), places_of(root, ".//clef")) == ([], [1, 1, 2])
    assert [each.text for each in root.iter("words")] == ["Allegro"]


def test_deleting_the_first_bar_keeps_the_heading_the_tempo_and_the_dynamic():
    score = bars.delete_bars(read_musicxml(DUET).score, 0, 0)
    assert [(each.onset, each.text) for each in score.expressions] == [
        (0, "Allegro"),
        (0, "p"),
        (0, "dolce"),
        (4, "f"),
    ]
    assert len(exported(score).findall("part")[1].findall("measure[1]/attributes")) == 1


def test_other_parts_are_barred_anew_for_another_time():
    root = exported(bars.set_time(read_musicxml(DUET).score, 0, (3, 4)))
    flute = read_musicxml(etree.tostring(root), Choice(0)).score
    assert (sounds(flute), {bar.time for bar in flute.bars}) == (
        [(0, 2, 81), (2, 6, 83), (8, 4, 84)],
        {(3, 4)},
    )


def test_a_clef_moves_with_its_own_hand():
    score = read_musicxml(DUET).score
    for hand, bar in ((Side.LEFT, 3), (Side.RIGHT, 2)):
        assert places_of(exported(flow.insert_time(score, F(0), F(4), hand)), ".//clef")[-1] == bar


def test_typing_over_a_note_keeps_its_marks_and_loudness():
    accent = '<notations><slur type="start" number="2"/><articulations><accent/></articulations></notations>'
    bar = direction("<dynamics><p/></dynamics>") + '<sound tempo="60"/>' + note("C4", 1, QUARTER + accent)
    score = read_musicxml(
        document(part(bar + note("D4", 1, '<notations><slur type="stop" number="2"/></notations>')))
    ).score
    typed = entry.enter_note(score, F(0), RIGHT, F(1), 66)
    assert (typed.notes[0].velocity, typed.tempos, typed.expressions) == (49, score.tempos, score.expressions)
    first = exported(typed).find(".//note")
    assert [each.tag for each in first.iter("accent", "slur", "accidental")] == [
        "accidental",
        "slur",
        "accent",
    ]


def test_a_later_note_gains_the_accidental_that_it_now_needs():
    score = read_musicxml(document(part(note("F4") + note("G4") + note("F4")))).score
    root = exported(pitches.set_accidental(score, [score.notes[0].id], 1))
    assert [each.findtext("accidental") for each in root.iter("note")] == ["sharp", None, "natural"]


def test_a_triplet_keeps_its_marks_when_one_of_its_notes_goes():
    def third(name, beam, tuplet=""):
        ratio = "<actual-notes>3</actual-notes><normal-notes>2</normal-notes>"
        ratio = f"<time-modification>{ratio}</time-modification>"
        mark = tuplet and f'<notations><tuplet type="{tuplet}" show-number="none"/></notations>'
        return note(name, 1, f"<type>eighth</type>{ratio}<beam>{beam}</beam>{mark}")

    bar = third("C4", "begin", "start") + third("D4", "continue") + third("E4", "end", "stop")
    score = read_musicxml(document(part(bar, divisions=3))).score
    root = exported(entry.delete_notes(score, [score.notes[0].id]))
    assert [each.findtext("beam") for each in root.iter("note")] == [None, "begin", "end"]
    halved = exported(durations.set_durations(score, [score.notes[1].id], lambda old: old / 2, push=False))
    for each in (root, halved):
        assert {mark.get("show-number") for mark in each.iterfind(".//tuplet[@type='start']")} == {"none"}
    assert [mark.get("type") for mark in root.iter("tuplet")] == ["start", "stop"]


def test_marks_are_taken_out_of_the_file_and_changed_in_it():
    score = read_musicxml(DUET).score
    dolce = next(each for each in score.expressions if each.text == "dolce")
    edited = expressions.change_words(expressions.set_dynamic(score, F(8), ""), dolce, "forte")
    assert [n.velocity for n in edited.notes[-2:]] == [49, 49]
    root = exported(bars.set_tempo(edited, F(0), 72.0))
    assert [each.text for each in root.iter("words")] == ["Allegro", "forte"]
    assert (len(root.findall(".//dynamics")), [each.get("tempo") for each in root.iter("sound")]) == (
        1,
        ["72"],
    )


def test_a_jump_is_taken_out_with_its_words():
    score = read_musicxml(document(part(note("C4"), note("D4") + direction("<words>Da Capo</words>")))).score
    assert exported(bars.set_navigation(score, 1, 1, [])).find(".//words") is None
    assert exported(bars.insert_bars(score, 1)).findtext("part/measure[3]//words") == "Da Capo"


def test_a_new_note_joins_both_the_staff_and_its_tab():
    setup = f'<staves>2</staves>{GUITAR}<clef number="2"><sign>TAB</sign></clef>'
    bar = (
        note("E4")
        + note("r")
        + backup(2)
        + fretted("E4", 1, 0, staff=2, voice=5)
        + note("r", staff=2, voice=5)
    )
    score = read_musicxml(document(part(bar, name="Guitar", setup=setup))).score
    root = exported(entry.enter_fret(score, F(1), Lane(), F(1), 2, 3))
    assert [(n.findtext("staff"), n.findtext("pitch/step")) for n in root.iter("note")] == [
        ("1", "E"), ("1", "D"), ("2", "E"), ("2", "D"),
    ]  # fmt: skip
    retuned = pitches.set_guitar(score, Guitar(capo=2), keep_frets=True)
    assert read_musicxml(write_musicxml(retuned)).score.guitar == retuned.guitar


def test_a_transposing_part_is_edited_at_its_written_pitch():
    setup = f"{TREBLE}<transpose><chromatic>0</chromatic><octave-change>-1</octave-change></transpose>"
    score = read_musicxml(document(part(note("E5") + note("r"), name="Guitar", setup=setup))).score
    root = exported(entry.enter_note(score, F(1), Lane(), F(1), 62))
    assert [each.text for each in root.iter("octave")] == ["5", "5"]


def test_a_timewise_score_is_edited_too():
    music = f'<part id="P"><attributes><divisions>1</divisions>{BASS}</attributes>{note("C3")}</part>'
    listed = '<credit/><part-list><score-part id="P"><part-name>Piano</part-name></score-part></part-list>'
    score = read_musicxml(
        f'<score-timewise>{listed}<measure number="1">{music}</measure></score-timewise>'.encode()
    ).score
    assert exported(pitches.transpose_piece(score, 2)).find("credit") is not None


def test_a_part_for_another_instrument_says_what_it_loses_and_keeps_the_rest():
    data = document(
        part(note("A5"), name="Flute", setup=TREBLE), part(fretted("E4", 1, 0), name="Guitar", setup=GUITAR)
    )
    score = read_musicxml(data, Choice(1, Instrument.PIANO)).score
    assert musicxml_losses(score)
    assert [each.name for each in read_musicxml(write_musicxml(score, fingering((1,)))).parts] == [
        "Flute",
        "Piano",
    ]


def test_a_version_1_document_keeps_its_words_signs_and_notes():
    hidden = backup(1) + note("G4", voice=2, attributes='print-object="no"')
    data = document(
        part(note("C4") + hidden, direction("<words>dolce</words>") + note("D4") + '<sound dacapo="yes"/>')
    )
    read = read_tree(data, Choice(), printed_only=False).reading.score
    plain_bars = tuple(replace(bar, navigation=frozenset()) for bar in read.bars)
    saved = bars.insert_bars(replace(read, source=Source(data), expressions=(), bars=plain_bars), 1)
    score = with_source_marks(saved)
    assert [(each.onset, each.text) for each in score.expressions] == [(saved.notes[-1].onset, "dolce")]
    assert score.bars[-1].navigation == {Navigation.DA_CAPO}
    written = write_musicxml(entry.enter_note(saved, F(0), lane_of(saved.notes[0]), F(1), 59))
    assert (written.count(b"dolce"), written.count(b"dacapo"), written.count(b"<pitch>")) == (1, 1, 3)
