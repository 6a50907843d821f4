"""How often piano notes from MIDI go to the hand that the printed score gives them.

Each score is written as a one-track MIDI file and read back. With --fit, the weights of
`handrix_core.music.hand_split` are refitted by an averaged perceptron, and measured with whole composers
left out.
"""

import argparse
import io
import random
from collections import Counter, defaultdict
from dataclasses import replace

import mido
import numpy as np

from handrix_core.formats.midi import read_midi, write_midi
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.music.hand_split import RESTING, WEIGHTS, Strike, chords_of, efforts, split_hands
from handrix_core.music.timing import note_times
from handrix_core.side import Side
from training.data import data_folder

FOLDS = (("chopin", "hanon"), ("clementi", "grieg"), ("czerny", "beethoven", "beringer"))
PASSAGE_NOTES = 60
PASSAGES_A_COMPOSER = 70
ROUNDS = 4


def scores_by_composer():
    scores = defaultdict(list)
    for path in sorted(data_folder("piano").glob("*.musicxml")):
        scores[path.name.split("-")[0]].append(read_musicxml(path.read_bytes()).score)
    return scores


def as_one_track(score):

    file = mido.MidiFile(file=io.BytesIO(write_midi(score)))
    events = [m.copy(channel=0) if hasattr(m, "channel") else m for m in file.merged_track]
    merged = mido.MidiFile(type=0, ticks_per_beat=file.ticks_per_beat)
    merged.add_track().extend(m for m in events if m.type != "track_name")
    stream = io.BytesIO()
    merged.save(file=stream)
    return stream.getvalue()


def measure(scores):
    print(f"{'composer':<12}{'notes':>8}{'right hand':>12}{'split at C4':>13}")
    totals = Counter()
    for composer, pieces in scores.items():
        counts = Counter()
        for score in pieces:
            plain = replace(score, notes=tuple(note for note in score.notes if not note.grace))
            truth, found = (read_midi(data).score.notes for data in (write_midi(plain), as_one_track(plain)))
            counts["notes"] += len(truth)
            counts["ours"] += (Counter(map(_key, truth)) & Counter(map(_key, found))).total()
            counts["fixed"] += sum((note.pitch >= 60) == (note.hand is Side.RIGHT) for note in truth)
        totals += counts
        _print_row(composer, counts)
    _print_row("all", totals)


def _key(note):
    return note.id, note.hand


def _print_row(name, counts):
    notes = counts["notes"]
    print(f"{name:<12}{notes:>8}{counts['ours'] / notes:>12.1%}{counts['fixed'] / notes:>13.1%}")


def labelled(score):
    times = note_times(score)
    strikes = [
        Strike(*entry)
        for entry in zip(
            times.onsets.tolist(), times.ends.tolist(), (n.pitch for n in score.notes), strict=True
        )
    ]
    return sorted(zip(strikes, (note.hand for note in score.notes), strict=True))


def passages(pieces, rng):
    cut = [
        notes[at : at + PASSAGE_NOTES]
        for notes in map(labelled, pieces)
        for at in range(0, len(notes), PASSAGE_NOTES)
    ]
    return rng.sample(cut, min(len(cut), PASSAGES_A_COMPOSER))


def total_efforts(strikes, sides):
    total, hands = np.zeros(len(WEIGHTS)), RESTING
    for indices in chords_of(strikes):
        shares = [tuple(strikes[i] for i in indices if sides[i] is hand.side) for hand in hands]
        for hand, other, share in zip(hands, hands[::-1], shares, strict=True):
            if share:
                total += efforts(hand, other, share)
        hands = tuple(hand.after(share) for hand, share in zip(hands, shares, strict=True))
    return total


def fit(scores, composers):
    """Efforts stay positive, so that what a hand cannot do is never rewarded."""
    rng = random.Random(1)
    examples = [passage for composer in composers for passage in passages(scores[composer], rng)]
    weights, history = np.ones(len(WEIGHTS)), []
    for _ in range(ROUNDS):
        rng.shuffle(examples)
        for passage in examples:
            strikes, sides = zip(*passage, strict=True)
            found = split_hands(strikes, weights.tolist())
            step = total_efforts(strikes, found) - total_efforts(strikes, sides)
            weights = np.maximum(0.02, weights + 0.1 * step / max(1.0, np.linalg.norm(step)))
            history.append(weights)
    return np.mean(history[len(examples) :], axis=0).round(2).tolist()


def refit(scores):
    right = count = 0
    for left_out in FOLDS:
        weights = fit(scores, [composer for composer in scores if composer not in left_out])
        for notes in (labelled(score) for composer in left_out for score in scores[composer]):
            strikes, sides = zip(*notes, strict=True)
            right += sum(a is b for a, b in zip(split_hands(strikes, weights), sides, strict=True))
            count += len(notes)
    print(f"With whole composers left out: {right / count:.1%} of {count} notes")
    print(dict(zip(WEIGHTS, fit(scores, list(scores)), strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    (refit if parser.parse_args().fit else measure)(scores_by_composer())
