"""How many notes `handrix listen` hears, and how many it accepts when the score is a semitone off.

With --tuning it uses other pieces and no real performance. Only those figures may guide a change.
"""

import argparse
import csv
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from handrix_core.formats.scores import read_score
from handrix_core.formats.takes import read_attacks
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.music.timeline import Timeline
from handrix_core.teaching.listening.attacks import Expected, key_struck
from handrix_core.teaching.listening.detector import NoteDetector, attacks_in
from handrix_core.teaching.listening.in_time import TimedRound
from handrix_core.teaching.listening.onsets import RATE
from handrix_core.teaching.listening.verdicts import judge_take
from handrix_core.teaching.listening.waiting import WaitingRound
from handrix_core.teaching.sound.sampled import SampledSynth, find_soundfont
from handrix_core.teaching.sound.sounds import NYLON, PIANO, STEEL, InstrumentSound
from tests import ports
from training.data import data_folder
from training.listening.room import in_a_room, mistuned

RECORDING = "00_BN1-129-Eb_solo"
PIECES, SECONDS = 8, 20.0
CENTS, NOISE_DECIBELS = 20, 25
STRUM_SECONDS = 0.06


def guitarset_scores():
    """A take's annotation as a score at 120 a minute. Notes within a strum's time are one chord."""
    takes = defaultdict(list)
    with (data_folder("guitarset") / "notes.csv").open() as stream:
        for row in csv.DictReader(stream):
            takes[row["take"]].append(
                (float(row["onset"]), float(row["duration"]), round(float(row["midi"])))
            )

    def score_of(name):
        notes, chord = [], -1.0
        for start, length, pitch in sorted(takes[name]):
            chord = chord if start - chord < STRUM_SECONDS else start
            onset, duration = (Fraction(max(1, round(2000 * t)), 1000) for t in (chord, length))
            notes.append(Note(f"n{len(notes) + 1}", onset, duration, pitch))
        return Score(Instrument.GUITAR, tuple(notes))

    return sorted(takes), score_of


def opening(score):
    timeline = Timeline(replace(score, bars=()))
    end = timeline.quarters_at(SECONDS)
    return replace(score, notes=tuple(note for note in score.notes if note.onset < end), bars=())


def shifted(score, semitones):
    return replace(score, notes=tuple(replace(note, pitch=note.pitch + semitones) for note in score.notes))


def performed(score, program, seed):
    """Uneven in time and touch, out of tune, in a noisy room. Also gives the factor by which time shrank."""
    random, synth = np.random.default_rng(seed), SampledSynth(find_soundfont(), [program], RATE, room=False)
    performed.loaded = synth  # FluidSynth shares its samples while one synthesizer holds them.
    unfolded, in_chord = Timeline(score).notes, Counter()
    offsets = {start: random.normal(0, 0.012) for start in unfolded.onsets}
    for index, start, end in zip(unfolded.indices, unfolded.onsets, unfolded.ends, strict=True):
        spread = 0.008 * in_chord[start] if score.instrument.fretted else random.uniform(0, 0.02)
        in_chord[start] += 1
        sound = InstrumentSound(
            0, 0, score.notes[index].pitch, int(np.clip(random.normal(78, 10), 30, 120)), program
        )
        synth.strike(
            sound, round((0.5 + start + offsets[start] + spread) * RATE), max(0.05, end - start), 1.0
        )
    cents = CENTS * (-1) ** seed
    sound = mistuned(synth.render(round((unfolded.onsets[-1] + 1.5) * RATE)), cents)
    return in_a_room(sound, random, NOISE_DECIBELS), 2 ** (cents / 1200)


def in_time(expected, attacks, offset=0.0, stretch=1.0):
    round_ = TimedRound(expected, 0, np.inf, 1.0)
    for attack in attacks:
        round_.hear(attack._replace(time=attack.time * stretch - offset))
    round_.settle(np.inf)
    return round_.run()


def tally(counts, score, attacks, offset=0.0, stretch=1.0):
    expected = Expected(Timeline(score))
    kinds = [
        "chord" if len(chord.pitches) > 1 else "single" for chord in expected.chords for _ in chord.notes
    ]
    counts.update(kinds)
    for way, judge in (("free", judge_take), ("timed", lambda e, a: in_time(e, a, offset, stretch))):
        run = judge(expected, attacks)
        counts.update((way, kind) for kind, verdict in zip(kinds, run.verdicts, strict=True) if verdict.heard)
        counts[way, "wrong"] += len(run.wrong)
        for semitones in (-1, 1):
            off = judge(Expected(Timeline(shifted(score, semitones))), attacks)
            counts[way, semitones] += sum(verdict.heard for verdict in off.verdicts)
    # A student who is not heard plays the chord again; here each chord has one chance.
    for chord, following in zip(expected.chords, [*expected.times[1:], np.inf], strict=True):
        waiting = WaitingRound(expected, chord.seconds, following, chord.seconds)
        for attack in attacks:
            if -0.06 < attack.time * stretch - offset - chord.seconds < 0.12:
                waiting.hear(attack)
        counts["waited"] += 1
        counts["went on"] += waiting.is_complete


def report(name, counts):
    notes = counts["single"] + counts["chord"]
    print(f"{name}: {counts['single']} single notes and {counts['chord']} in chords")
    for way in ("free", "timed"):
        single, chord = (counts[way, kind] / max(1, counts[kind]) for kind in ("single", "chord"))
        print(
            f"  {way:<6} single {single:.1%}, in chords {chord:.1%}; accepted a semitone down "
            f"{counts[way, -1] / notes:.1%}, up {counts[way, 1] / notes:.1%}; "
            f"false wrong notes {counts[way, 'wrong'] / notes:.1%}"
        )
    print(f"  waiting went on at the first try for {counts['went on'] / counts['waited']:.1%}", flush=True)


def sampled(tuning):
    names, score_of = guitarset_scores()
    # Other takes of the recording's tune are left out with it.
    names = [name for name in names if RECORDING[3:-5] not in name]

    def spaced(items):
        step = len(items) // PIECES
        return items[step // 2 if tuning else 0 :: step][:PIECES]

    def files(folder):
        return [read_score(path).score for path in spaced(sorted(data_folder(folder).glob("*.musicxml")))]

    for name, program, scores in (
        ("Sampled nylon guitar", NYLON, files("guitar")),
        ("Sampled steel guitar", STEEL, [score_of(name) for name in spaced(names)]),
        ("Sampled piano", PIANO, files("piano")),
    ):
        counts = Counter()
        for seed, score in enumerate(map(opening, scores)):
            sound, stretch = performed(score, program, seed)
            tally(counts, score, attacks_in(sound), 0.5, stretch)
        report(name, counts)


def simulated_pianists():
    """Rubato, hands apart, pauses, and one note in fifty left out or wrong."""
    played = heard = 0
    for seed, path in enumerate(sorted(data_folder("piano-nifc").glob("*.mxl"))[::15]):
        random, score = np.random.default_rng(seed), read_score(path).score
        expected = Expected(Timeline(replace(score, notes=score.notes[:800], bars=())))
        attacks, right, now, pace, last = [], [], 1.0, 0.0, 0.0
        for chord in expected.chords:
            pace = 0.9 * pace + random.normal(0, 0.15)
            now += (chord.seconds - last) * np.exp(0.3 + pace + random.normal(0, 0.2))
            now, last = now + 2.0 * (random.random() < 0.01), chord.seconds
            spread, struck = random.choice([0.015, 0.04, 0.12], p=[0.7, 0.22, 0.08]), set()
            for pitch in chord.pitches:
                if (luck := random.random()) > 0.01:
                    attacks.append(key_struck(now + random.normal(0, spread), pitch + (luck < 0.02)))
                    struck |= {pitch} if luck >= 0.02 else set()
            right += [pitch in struck for _, pitch in chord.notes]
        run = judge_take(expected, sorted(attacks, key=lambda attack: attack.time))
        played += sum(right)
        heard += sum(was and verdict.heard for was, verdict in zip(right, run.verdicts, strict=True))
    print(f"Simulated pianists: {heard / played:.1%} of the {played} notes played rightly are matched")


def real():
    for take in sorted(data_folder("engraved").glob("*.performed.mid")):
        expected = Expected(Timeline(read_score(str(take).replace("performed.mid", "musicxml")).score))
        attacks = read_attacks(take)
        run = judge_take(expected, attacks)
        heard = sum(verdict.heard for verdict in run.verdicts)
        print(
            f"{take.name}: {heard} of {len(run.verdicts)} notes matched ({heard / len(run.verdicts):.1%}); "
            f"{len(run.wrong)} of the {len(attacks)} keys struck are left over"
        )
    counts = Counter()
    tally(
        counts, guitarset_scores()[1](RECORDING), read_attacks(data_folder("guitarset") / f"{RECORDING}.wav")
    )
    report("The real recording", counts)


def answer_times():
    """From a note's start in the sound to its mark, fed in the window's blocks."""
    score = opening(read_score(sorted(data_folder("guitar").glob("*.musicxml"))[0]).score)
    expected, block = Expected(Timeline(score)), RATE // 100
    sound, _ = performed(score, NYLON, 0)
    detector, round_, delays = NoteDetector(), WaitingRound(expected, 0, np.inf, 0), []
    for first in range(0, len(sound), block):
        began = time.thread_time()
        for attack in detector.feed(sound[first : first + block]):
            round_.hear(attack)
            delays.append((first + block) / RATE - attack.time + time.thread_time() - began)
    print(f"Answer to sound: {1000 * np.median(delays):.0f} ms, at worst {1000 * max(delays):.0f}")


def through_ports():
    """From the key being sent, or the sound reaching Handrix, to the answer."""
    for name, server in (("keyboard", ports.jack), ("microphone", ports.pulseaudio)):
        try:
            with tempfile.TemporaryDirectory() as folder, server(Path(folder)) as environment:
                answers = ports.session(name, environment)["answers"]
        except pytest.skip.Exception as reason:
            print(f"Answer to a {name} on a real port: not measured ({reason})")
        else:
            typical, worst = 1000 * np.median(answers), 1000 * max(answers)
            print(f"Answer to a {name} on a real port: {typical:.0f} ms, at worst {worst:.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true")
    tuning = parser.parse_args().tuning
    if tuning:
        simulated_pianists()
    else:
        real()
        through_ports()
    if find_soundfont():
        sampled(tuning)
        answer_times()
    else:
        print("There is no SoundFont for the sampled takes.")


if __name__ == "__main__":
    main()
