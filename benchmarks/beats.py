"""How well the beat of a performed MIDI file is found, on music that the weights were not fitted to."""

import csv
from collections import defaultdict

import numpy as np

from handrix_core.formats.midi import read_midi
from handrix_core.formats.midi.events import scan
from handrix_core.music.timing import TempoMap
from training.data import data_folder
from training.performances import Performance, perform, read_excerpts

TOLERANCE_SECONDS = 0.07


def f_measure(found, truth):
    hits = sum(np.abs(np.array(found) - second).min() < TOLERANCE_SECONDS for second in truth)
    return 2 * hits / (len(found) + len(truth))


def beats_and_downbeats(score, starts):
    """In seconds of the recording, whose notes start at `starts`."""
    tempo, bars = TempoMap(score), score.bars
    count, unit = bars[0].time
    beat, bar = 1.5 if unit == 8 else 1.0, 4 * count / unit
    first, last = (float(score.notes[index].onset) for index in (0, -1))
    places = np.arange(float(bars[0].length) - bar, last + 1e-6, beat)
    seconds = tempo.all_seconds(places) + np.median(np.sort(starts) - tempo.all_seconds(score.quarters[0]))
    is_downbeat = np.arange(len(places)) % round(bar / beat) == 0
    return seconds[places >= first], seconds[(places >= first) & is_downbeat]


def synthesised(folder):
    rows = []
    for seed, excerpt in enumerate(read_excerpts(folder)):
        played = perform(excerpt, seed)
        score = read_midi(played.as_midi()).score
        # Notes are numbered in the order in which they were struck.
        order = sorted(
            range(len(played.starts)), key=lambda i: (round(960 * played.starts[i]), played.pitches[i])
        )
        pairs = {played.quarters[i]: score.note(f"n{number}").onset for number, i in enumerate(order, 1)}
        meant, written = np.diff(np.array(sorted(pairs.items()), float), axis=0).T
        same = [np.isclose(meant * scale, written).mean() for scale in (1, 2, 0.5)]
        beat, bar = (1.5 if excerpt.time[1] == 8 else 1), 4 * excerpt.time[0] / excerpt.time[1]
        struck = dict(zip(played.quarters, played.starts, strict=True))
        grids = (
            np.arange(np.ceil(min(struck) / step) * step, float(max(struck)) + 1e-6, step)
            for step in (beat, bar)
        )
        truth = [np.interp(grid, *np.array(sorted(struck.items()), float).T) for grid in grids]
        found = beats_and_downbeats(score, played.starts)
        hands = [
            excerpt.hands[played.quarters[i], played.pitches[i]] == score.note(f"n{n}").hand
            for n, i in enumerate(order, 1)
        ]
        rows.append([same[0], max(same), *map(f_measure, found, truth), np.mean(hands)])
    exact, scaled, beats, downbeats, hands = np.mean(rows, axis=0)
    print(f"{folder}, {len(rows)} synthesised performances: {exact:.1%} of gaps as written, {scaled:.1%} or")
    print(f"  all doubled or halved; F-measure {beats:.2f} for beats and {downbeats:.2f} for bar lines;")
    print(f"  {hands:.1%} of notes in the printed hand")


def recorded():
    for path in sorted(data_folder("engraved").glob("*.performed.mid")):
        score, file = read_midi(path.read_bytes()).score, scan(path.read_bytes())
        (tempo,) = {each for track in file.tracks for each in track.tempos.values()} or {120}
        ticks = np.array([sound.start for track in file.tracks for sound in track.sounds])
        starts = ticks / file.ticks_per_quarter * 60 / tempo
        labels = path.with_name(path.name.replace("performed.mid", "beats.txt")).read_text().splitlines()
        marks = [(float(second), kind) for second, _, kind in (line.split("\t") for line in labels)]
        truth = [[second for second, kind in marks if kind.startswith(word)] for word in (("b", "db"), "db")]
        beats, downbeats = map(f_measure, beats_and_downbeats(score, starts), truth)
        gaps = np.diff(sorted({float(note.onset) for note in score.notes}))
        values, counts = np.unique(gaps.round(3), return_counts=True)
        print(f"{path.name}: {score.bars[0].time}; F-measure {beats:.2f} for beats, {downbeats:.2f} for bars")
        print(f"  {counts.max()} of {len(gaps)} gaps are {values[counts.argmax()]:g} of a quarter note")


def guitarists():
    """Every seventh take of GuitarSet. They were played to a click, whose tempo is in the name."""
    takes, measures = defaultdict(list), defaultdict(list)
    for row in csv.DictReader((data_folder("guitarset") / "notes.csv").read_text().splitlines()):
        start = float(row["onset"])
        takes[row["take"]].append((start, start + float(row["duration"]), round(float(row["midi"]))))
    for name in sorted(takes)[::7]:
        starts, ends, pitches = zip(*sorted(takes[name]), strict=True)
        score = read_midi(Performance((4, 4), starts, ends, pitches, []).as_midi()).score
        clicks = np.arange(0, starts[-1] + 0.1, 60 / int(name.split("-")[1]))
        found = beats_and_downbeats(score, starts)[0]
        measures[name.split("_")[-1]].append(f_measure(found, clicks[clicks > starts[0] - 0.1]))
    for kind, each in measures.items():
        print(f"GuitarSet, {len(each)} {kind} takes: F-measure {np.mean(each):.2f} for beats")


if __name__ == "__main__":
    synthesised("piano-nifc")
    recorded()
    guitarists()
