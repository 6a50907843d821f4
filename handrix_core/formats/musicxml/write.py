"""A `Score` and its fingering as MusicXML."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lxml import etree

from handrix_core.fingering.result import Fingering
from handrix_core.formats.musicxml.markings import Direction, source_tree
from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.values import FORTE_VELOCITY
from handrix_core.formats.musicxml.write_bars import PartWriter, Written
from handrix_core.formats.musicxml.write_fingers import (
    add_finger,
    goes_below,
    placements,
    set_place,
    write_into_source,
)
from handrix_core.formats.musicxml.write_notes import Links, linked_notes
from handrix_core.formats.xml import Element, add
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import DEFAULT_VELOCITY, Note, Score, Tempo
from handrix_core.music.sheet.sheet import Sheet
from handrix_core.music.spelling import spell
from handrix_core.side import Side

_DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)
_VALID_ID = re.compile(r"[^\W\d][\w.-]*")


def write_musicxml(score: Score, fingering: Fingering | None = None) -> bytes:
    """The file that the score came from with the fingers added, if its music is unchanged; else a new one."""
    tree = source_tree(score.source, score.instrument) if score.source else None
    if tree and _is_same_part(tree, score) and _has_same_music(tree.reading.score, score):
        write_into_source(tree, score, fingering)
    elif tree and _can_replace_part(tree, score):
        _replace_part(tree, score, fingering)
    else:
        root = _new_document(score, tree)
        _write_part(add(root, "part", id="P1"), score, fingering)
        etree.indent(root)
        return etree.tostring(root, xml_declaration=True, encoding="UTF-8", doctype=_DOCTYPE) + b"\n"
    _update_credits(tree, score)
    return etree.tostring(tree.root.getroottree(), xml_declaration=True, encoding="UTF-8") + b"\n"


def _is_same_part(tree: ReadTree, score: Score) -> bool:
    """A guitar's or a violin's part would not read back with a pianist's fingers."""
    original = tree.reading.score
    has_strings = tree.player.fretted or tree.player.other_instrument
    is_own = score.instrument.fretted or not has_strings
    return is_own and (original.bars, original.tempos) == (score.bars, score.tempos)


def _has_same_music(original: Score, score: Score) -> bool:
    def music(note: Note) -> Note:
        unfingered = replace(note, pin=None, finger=None, other_fingers=(), string=None, fret=None)
        return replace(unfingered, hand=Side.LEFT, staff=1)

    setups = {
        (each.guitar.tuning, each.guitar.capo, each.pedals, len(each.notes)) for each in (original, score)
    }
    return len(setups) == 1 and all(
        note.id in original.index_of
        and (note == (old := original.note(note.id)) or music(note) == music(old))
        for note in score.notes
    )


def _can_replace_part(tree: ReadTree, score: Score) -> bool:
    """The other players' parts are kept for as long as their bars still fit."""
    has_others = len(tree.root.findall("part")) > len(tree.player.parts)
    return has_others and _is_same_part(tree, score)


def _replace_part(tree: ReadTree, score: Score, fingering: Fingering | None) -> None:
    first, *absorbed = (part.id for part in tree.player.parts)
    for parent in (tree.root, *tree.root.iterfind("part-list")):
        for element in list(parent.iterchildren("part", "score-part")):
            if element.get("id") in absorbed:
                parent.remove(element)
            elif element.tag == "part" and element.get("id", "") == first:
                del element[:]
                _write_part(element, score, fingering)
                etree.indent(element, level=1)


def _update_credits(tree: ReadTree, score: Score) -> None:
    root, original = tree.root, tree.reading.score
    paths = "work/work-title|movement-title|identification/creator|credit/credit-words"
    for old, new in ((original.title, score.title), (original.composer, score.composer)):
        for element in (e for path in paths.split("|") for e in root.iterfind(path)):
            if old != new and old and " ".join((element.text or "").split()) == old:
                element.text = add(etree.Element("scratch"), "text", new).text
    if score.title and not original.title:
        root.insert(
            len(root.findall("work")) + len(root.findall("movement-number")),
            add(root, "movement-title", score.title),
        )
    if score.composer and not original.composer:
        identification = root.find("identification")
        if identification is None:
            identification = etree.Element("identification")
            next(root.iterchildren("defaults", "credit", "part-list", "part", "measure")).addprevious(
                identification
            )
        identification.insert(0, add(identification, "creator", score.composer, type="composer"))


def _new_document(score: Score, tree: ReadTree | None) -> Element:
    root = etree.Element("score-partwise", version="4.0")
    if score.title:
        add(add(root, "work"), "work-title", score.title)
    identification = add(root, "identification")
    if score.composer:
        add(identification, "creator", score.composer, type="composer")
    for rights in tree.root.iterfind("identification/rights") if tree else ():
        add(identification, "rights", rights.text)
    add(add(identification, "encoding"), "software", "Handrix")
    entry = add(add(root, "part-list"), "score-part", id="P1")
    traits = score.instrument.traits
    name, sound, program = score.instrument.title(), traits.sound_id, traits.program
    add(entry, "part-name", name)
    instrument = add(entry, "score-instrument", id="P1-I1")
    add(instrument, "instrument-name", name)
    add(instrument, "instrument-sound", sound)
    add(add(entry, "midi-instrument", id="P1-I1"), "midi-program", program)
    return root


def _write_part(part: Element, score: Score, fingering: Fingering | None) -> None:
    sheet, links = Sheet(score), Links()
    for slur in sheet.slurs:
        links.add_slur(slur)
    for origin, _, technique in linked_notes(score.notes):
        links.leaves_by[origin.id].append(technique)
    written = PartWriter(sheet, _tempo_marks(score.tempos)).write(part, range(len(score.bars)), links)
    _write_performance(written, score, fingering)
    if score.instrument.fretted:
        _write_tuning(next(part.iter("attributes")), score.guitar)


def _tempo_marks(tempos: Sequence[Tempo]) -> Iterator[Direction]:
    for tempo in tempos:
        speed = f"{tempo.quarters_per_minute:.6f}".rstrip("0").rstrip(".")
        mark = f"<beat-unit>quarter</beat-unit><per-minute>{speed}</per-minute>"
        yield Direction(
            tempo.onset, f'<metronome>{mark}<sound tempo="{speed}"/></metronome>'.encode(), 1, "above"
        )


def _write_performance(written: Sequence[Written], score: Score, fingering: Fingering | None) -> None:
    placed = placements(score, fingering)
    has_dynamics = any(note.velocity != DEFAULT_VELOCITY for note in score.notes)
    for element, _, head, line in written:
        if head is None or head.tied_from:
            continue
        note = head.note
        finger, string, fret, *_ = placed[score.index_of[note.id]]
        if _VALID_ID.fullmatch(note.id):
            element.set("id", note.id)
        if has_dynamics:
            element.set("dynamics", f"{100 * note.velocity / FORTE_VELOCITY:.2f}")
        if finger is not None:
            below = goes_below(score, note) or (score.instrument.fretted and line.stems_up is False)
            add_finger(element, finger, below)
            for other in note.other_fingers if finger == note.finger else ():
                add_finger(element, other, below).set("alternate", "yes")
        if string is not None and fret is not None:
            set_place(element, string, fret)


def _write_tuning(attributes: Element, guitar: Guitar) -> None:
    details = add(attributes, "staff-details")
    for line, pitch in enumerate(reversed(guitar.tuning), 1):
        string, spelling = add(details, "staff-tuning", line=str(line)), spell(pitch)
        add(string, "tuning-step", spelling.letter)
        if spelling.alter:
            add(string, "tuning-alter", spelling.alter)
        add(string, "tuning-octave", spelling.octave)
    if guitar.capo:
        add(details, "capo", guitar.capo)
