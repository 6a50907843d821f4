"""Why a note has its finger, in a sentence drawn from the costs that decided it."""

from dataclasses import dataclass

from handrix_core.fingering.question import Question
from handrix_core.fingering.repeats import carry_pins, pin_sources
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Method, Settings
from handrix_core.instruments.interface import implementation
from handrix_core.music.note_names import note_name
from handrix_core.music.score import Score, Technique
from handrix_core.music.timing import bar_index
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.alternatives import Trial, passage, trials
from handrix_core.teaching.chords import chords_of
from handrix_core.teaching.drawbacks import barre_drawback, main_term

_NEAR, _FAR = 10, 150
_CLOSE_CALL = 0.05


@dataclass(frozen=True)
class Alternative:
    finger: int
    extra_cost: float | None
    """Over the passage, against the present finger. None when the finger cannot play the note."""
    drawback: str = ""


@dataclass(frozen=True)
class Explanation:
    note_id: str
    sentence: str
    alternatives: tuple[Alternative, ...] = ()


def explain(
    score: Score, fingering: Fingering, settings: Settings, note_id: str, *, progress: Progress = no_progress
) -> Explanation:
    pinned_at = pin_sources(score).get(score.index_of[note_id])
    score, settings = carry_pins(score), implementation(score.instrument).with_guesses(score, settings)
    placed = fingering.placements[score.index_of[note_id]]
    chosen = placed.finger
    if chosen is None:
        causes = (notice.cause for notice in fingering.notices if note_id in notice.note_ids)
        return Explanation(note_id, f"No finger: {next(causes, 'no hand can play this note')}.")
    options = trials(passage(score, fingering, note_id, _NEAR), settings, note_id, progress)
    exact = settings.method is Method.OPTIMAL and settings.window is None
    if exact and not _given(score, settings, note_id, chosen) and _cheaper(options, chosen) is not None:
        options = trials(passage(score, fingering, note_id, _FAR), settings, note_id, progress)
    sentence = _sentence(score, fingering, settings, note_id, chosen, options)
    if pinned_at is not None and score.note(note_id).pin == chosen:
        bar = score.bar_numbers[bar_index(score, score.notes[pinned_at].onset)]
        sentence = f"As in bar {bar}, where you pinned it."
    fingers = sorted({*options, *range(1, len(score.instrument.digits) + 1)})
    alternatives = (_alternative(finger, chosen, options, note_id, placed) for finger in fingers)
    return Explanation(note_id, sentence, tuple(alternatives))


def _alternative(
    finger: int, chosen: int, options: dict[int, Trial], note_id: str, placed: Placement
) -> Alternative:
    if finger not in options:
        return Alternative(finger, 0.0 if finger == chosen else None)
    base = options.get(chosen) or min(options.values(), key=lambda trial: trial.fingering.cost)
    terms, extra = base.fingering.terms, options[finger].extra_over(base).sum(axis=0)
    if extra.sum() <= _CLOSE_CALL:
        return Alternative(finger, float(extra.sum()))
    drawback = barre_drawback(placed, options[finger].placement(note_id))
    return Alternative(finger, float(extra.sum()), drawback or terms[main_term(terms, extra)].drawback)


def _given(score: Score, settings: Settings, note_id: str, chosen: int) -> str:
    note = score.note(note_id)
    if note.pin == chosen:
        return "you pinned it"
    return "it is written in the file" if note.finger == chosen and not settings.ignore_written else ""


def _cheaper(options: dict[int, Trial], chosen: int) -> int | None:
    if chosen not in options:
        return None
    best = min(options, key=lambda finger: options[finger].fingering.cost)
    return best if options[best].fingering.cost < options[chosen].fingering.cost - _CLOSE_CALL else None


def _name(finger: int) -> str:
    return str(finger) if finger else "the open string"


def _sentence(
    score: Score,
    fingering: Fingering,
    settings: Settings,
    note_id: str,
    chosen: int,
    options: dict[int, Trial],
) -> str:
    note = score.note(note_id)
    if Technique.DEAD in note.techniques:
        return "No finger presses: the string is only damped."
    if chosen == 0 and Technique.TAP in note.techniques and note.fret:
        return "No fretting finger: the other hand taps this note."
    if chosen == 0 and note.string is not None:
        return "No finger: the string is played open."
    start = score.instrument.finger_label(chosen) if chosen else "The open string"
    if then := fingering.placements[score.index_of[note_id]].then:
        start += f"–{then}"
    better = _cheaper(options, chosen)
    advice = ""
    if better is not None:
        gain = options[chosen].extra_over(options[better]).sum(axis=0)
        drawback = fingering.terms[main_term(fingering.terms, gain)].drawback
        advice = f" Over the passage {_name(better)} is easier, since {_name(chosen)} would {drawback}."
    if given := _given(score, settings, note_id, chosen):
        return f"{start}, because {given}.{advice}"
    if better is not None and settings.method is not Method.OPTIMAL:
        return f"{start}, by the {settings.method} method's own costs.{advice}"
    if settings.window is None:
        # The search saw the whole piece, and an excerpt knows nothing of where its music comes back.
        advice = ""
    else:
        options = trials(passage(score, fingering, note_id, _NEAR, settings.window), settings, note_id)
    rivals = [trial for finger, trial in options.items() if finger != chosen]
    if chosen not in options:
        return f"{start}, as part of the whole, though these few notes ask for another finger.{advice}"
    # A simulated stumble gets no teacher's reason.
    if not advice and (
        reason := _teachers_reason(score, fingering, settings, note_id, options[chosen], rivals)
    ):
        return reason
    if not rivals:
        return f"{start}, because no other finger can play it with the notes around it.{advice}"
    rival = min(rivals, key=lambda trial: trial.fingering.cost)
    margin = rival.fingering.cost - options[chosen].fingering.cost
    if margin < -_CLOSE_CALL:
        return f"{start}, as part of the whole, though {_name(rival.finger)} costs less just here.{advice}"
    if margin <= _CLOSE_CALL:
        return f"{start}, though {_name(rival.finger)} is just as easy here.{advice}"
    return f"{start}, because {_objection(options[chosen], rival, note_id)}.{advice}"


def _teachers_reason(
    score: Score, fingering: Fingering, settings: Settings, note_id: str, chosen: Trial, rivals: list[Trial]
) -> str:
    rival = min(rivals, key=lambda trial: trial.fingering.cost, default=None)
    paid = rival.extra_over(chosen).sum(axis=0).tolist() if rival else []
    extra = dict(zip(chosen.fingering.terms, paid, strict=False))
    question = Question(
        score, fingering, settings, score.index_of[note_id], rival.finger if rival else None, extra
    )
    return implementation(score.instrument).reason(question)


def _objection(chosen: Trial, rival: Trial, note_id: str) -> str:
    """What is wrong with the next best finger: the term that grows most, and where it does."""
    score, extra = chosen.score, rival.extra_over(chosen)
    if drawback := barre_drawback(chosen.placement(note_id), rival.placement(note_id)):
        return f"{_name(rival.finger)} would {drawback}"
    term = main_term(chosen.fingering.terms, extra.sum(axis=0))
    drawback = chosen.fingering.terms[term].drawback
    chords = chords_of(score, score.note(note_id).hand)
    here = next(step for step, chord in enumerate(chords) if score.index_of[note_id] in chord)
    worst = max(range(len(chords)), key=lambda step: extra[chords[step], term].sum())
    if needed := _needed_elsewhere(chosen, rival, note_id, chords[here : here + 2], worst - here):
        return f"{rival.finger} is needed {needed}; taking it here would {drawback}"
    kind = "chord" if len(chords[worst]) > 1 else "note"
    bar = bar_index(score, score.notes[chords[worst][0]].onset)
    same_bar = bar == bar_index(score, score.note(note_id).onset)
    far = (
        f" {'later' if worst > here else 'earlier'} in the bar"
        if same_bar
        else f" in bar {score.bar_numbers[bar]}"
    )
    where = {0: "", 1: f" at the next {kind}", -1: f" at the {kind} before"}.get(worst - here, far)
    return f"{_name(rival.finger)} would {drawback}{where}"


def _needed_elsewhere(chosen: Trial, rival: Trial, note_id: str, chords: list[list[int]], worst: int) -> str:
    """Where the rival finger has other work in this chord or the next, if that is what makes it dear."""
    notes, placements = chosen.score.notes, chosen.fingering.placements
    for step, chord in enumerate(chords):
        for index in chord:
            busy = rival.finger and placements[index].finger == rival.finger
            displaced = rival.fingering.placements[index].finger != rival.finger
            if (
                busy
                and notes[index].pitch != chosen.score.note(note_id).pitch
                and (displaced or worst == step)
            ):
                on_guitar = chosen.score.instrument.fretted
                place = (
                    f"string {placements[index].string}"
                    if on_guitar
                    else note_name(chosen.score, notes[index])
                )
                when = "in the next chord" if len(chord) > 1 else "for the next note"
                return f"on {place} {when if step else 'in this chord'}"
    return ""
