"""Every kind of edit, each made at a note that the caller picks."""

from fractions import Fraction as F

from handrix_core.music.edits import bars, durations, entry, excerpts, expressions, flow, marks, pitches
from handrix_core.music.edits.places import TimeRange, bar_at, lane_of
from handrix_core.music.score import Navigation, Technique
from handrix_core.music.timing import bar_index


def _paste(score, note):
    first = score.bars[0]
    ids = [n.id for n in score.notes if n.onset < first.end]
    clip = excerpts.excerpt(score, ids, first.start, first.end)
    return excerpts.paste(score, clip, bar_at(score, note.onset).start, lane_of(note))


def _without_words(score, _):
    words = [each for each in score.expressions if not each.is_dynamic]
    return expressions.change_words(score, words[-1], "") if words else score


def _on_bar(edit, *more):
    return lambda s, n: edit(s, bar_index(s, n.onset), *more)


NOTE_EDITS = {
    "pitch": lambda s, n: pitches.transpose(s, [n.id], 1),
    "type-over": lambda s, n: entry.enter_note(s, n.onset, lane_of(n), n.duration or F(1), n.pitch + 2),
    "type-longer": lambda s, n: entry.enter_note(s, n.onset, lane_of(n), F(3, 2), n.pitch + 2),
    "add-to-chord": lambda s, n: entry.add_to_chord(s, n.onset, lane_of(n), F(1), n.pitch + 6),
    "delete": lambda s, n: entry.delete_notes(s, [n.id]),
    "rest": lambda s, n: entry.enter_rest(s, n.onset, lane_of(n), F(1)),
    "shorter": lambda s, n: durations.set_durations(s, [n.id], lambda old: old / 2, push=False),
    "longer": lambda s, n: durations.set_durations(s, [n.id], lambda old: old * 2, push=False),
    "triplet": lambda s, n: durations.set_durations(s, [n.id], lambda old: old * 2 / 3, push=True),
    "tie": lambda s, n: durations.tie_on(
        entry.enter_rest(s, n.end + F(n.grace), lane_of(n), F(1)), [n.id], F(1, 2)
    ),
    "grace": lambda s, n: entry.add_grace(s, n.id),
    "staccato": lambda s, n: marks.toggle_technique(s, [n.id], Technique.STACCATO),
    "slur": lambda s, n: marks.toggle_slur(s, [n.id]),
    "voice": lambda s, n: marks.set_voice(s, [n.id], 3 - min(n.voice, 2)),
    "other-hand": lambda s, n: marks.move_to_other_hand(s, [n.id]),
    "paste": _paste,
}
MARK_EDITS = {
    "dynamic": lambda s, n: expressions.set_dynamic(s, n.onset, "fff"),
    "words": lambda s, n: expressions.add_words(s, n.onset, "con brio & <more>"),
    "no-words": _without_words,
    "pedal": lambda s, n: expressions.toggle_pedal(s, n.onset, n.onset + 1),
    "tempo": lambda s, n: bars.set_tempo(s, bar_at(s, n.onset).start, 77.0),
    "repeat": _on_bar(bars.set_repeat_end, 3),
    "jump": _on_bar(lambda s, i: bars.set_navigation(s, i, i, [Navigation.SEGNO, Navigation.DAL_SEGNO])),
    "title": lambda s, _: entry.set_credits(s, "Another title", s.composer),
}
WIDE_EDITS = {
    "key": _on_bar(bars.set_key, 2),
    "transpose": lambda s, _: pitches.transpose_piece(s, -1),
    "insert-bar": _on_bar(bars.insert_bars),
    "add-bar": lambda s, _: bars.insert_bars(s, len(s.bars)),
    "delete-bar": _on_bar(lambda s, i: bars.delete_bars(s, i, i)),
    "insert-time": lambda s, n: flow.insert_time(s, n.onset, F(1, 2)),
    "insert-in-one-hand": lambda s, n: flow.insert_time(s, n.onset, F(1), n.hand),
    "delete-time": lambda s, n: flow.delete_time(s, TimeRange(n.onset, n.onset + F(1, 2))),
    "time": _on_bar(bars.set_time, (5, 4)),
}
EDITS = NOTE_EDITS | MARK_EDITS | WIDE_EDITS
